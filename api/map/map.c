#include "api/map/map.h"

#include <math.h>
#include <stdlib.h>

#include "api/map/shape.h"

static double rounded(double value, double steps) { return round(value * steps) / steps + 0.0; }

static json_t *dock_json(const map_dock *dock) {
    return json_pack("{s:f, s:f, s:o*, s:o*, s:o*}", "x", rounded(dock->point.x, 1e4), "y",
                     rounded(dock->point.y, 1e4), "yaw",
                     dock->has_yaw ? json_real(rounded(dock->yaw, 1e6)) : NULL, "length",
                     dock->length > 0 ? json_real(dock->length) : NULL, "width",
                     dock->length > 0 ? json_real(dock->width) : NULL);
}

static json_t *limits_json(const map *self) {
    json_t *list = json_array();
    int failed = 0;
    for (size_t i = 0; i < self->speed_limit_count; i++) {
        const map_speed_limit *each = &self->speed_limits[i];
        failed |= json_array_append_new(list, json_pack("{s:f}",
                                                        each->in_percent ? "percent" : "max_speed",
                                                        rounded(each->limit, 1e6)));
    }
    if (!failed) return list;
    json_decref(list);
    return NULL;
}

json_t *map_json(const map *self) {
    double steps = self->frame.lonlat_geometry ? 1e9 : 1e4;
    const double *bounds = self->bounds;
    json_t *json = json_pack("{s:s, s:s, s:f, s:[f, f, f, f], s:o, s:o}", "name", self->name,
                             "format", self->format, "free_area", rounded(self->free_area, 1e4),
                             "bounds", rounded(bounds[0], steps), rounded(bounds[1], steps),
                             rounded(bounds[2], steps), rounded(bounds[3], steps), "frame",
                             frame_json(&self->frame), "warnings", json_deep_copy(self->warnings));
    if ((self->dock.present && json_object_set_new(json, "dock", dock_json(&self->dock)) != 0) ||
        (self->speed_limit_count > 0 &&
         json_object_set_new(json, "speed_limits", limits_json(self)) != 0) ||
        (self->findings && json_object_update_new(json, json_deep_copy(self->findings)) != 0)) {
        json_decref(json);
        return NULL;
    }
    return json;
}

void map_free(map *self) {
    if (!self) return;
    free((void *)self->floor.raster.free);
    shape_free(&self->floor.shape);
    shape_free(&self->drive_only);
    shape_free(&self->obstacles);
    shape_free(&self->specks);
    shape_free(&self->paths);
    shape_free(&self->barred);
    for (size_t i = 0; i < self->room_count; i++) shape_free(&self->rooms[i].area);
    free(self->rooms);
    for (size_t i = 0; i < self->stripes_count; i++) shape_free(&self->stripes[i].area);
    free(self->stripes);
    for (size_t i = 0; i < self->speed_limit_count; i++) shape_free(&self->speed_limits[i].area);
    free(self->speed_limits);
    json_decref(self->warnings);
    json_decref(self->findings);
    free(self);
}
