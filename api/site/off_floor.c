#include "api/site/off_floor.h"

#include <stdio.h>
#include <string.h>

#include "api/map/geometry.h"
#include "api/map/locate.h"
#include "api/request/zones.h"
#include "core/floor/lookup.h"

static const char *const STOPS[] = {"start", "dock", "end", NULL};

typedef struct {
    const map_frame *frame;
    floor_lookup *floor;
    json_t *warnings;
    problem *fault;
} inspection;

static bool inspect_zone(const inspection *work, const json_t *zone, size_t index) {
    oarp_shape area;
    if (!request_zone(zone, "area", work->frame, &area, work->fault)) return false;
    oarp_error error = {0};
    bool meets = false, asked = floor_lookup_meets(work->floor, area, &meets, &error);
    shape_free(&area);
    if (!asked) return problem_from_core(work->fault, &error);
    return meets ||
           warning_add(work->warnings, "zone_off_floor", FIELD(zone_path(index, NULL).text),
                       "The zone \"%s\" has none of this map's floor in it.",
                       json_string_value(json_object_get(zone, "name"))) ||
           problem_no_memory(work->fault);
}

/* Warns of each polygon of a layer such as "keep_out". */
static bool inspect_layer(const inspection *work, const json_t *checked, const char *name) {
    oarp_shape layer;
    if (!request_zone(checked, name, work->frame, &layer, work->fault)) return false;
    field_path field;
    snprintf(field.text, sizeof field.text, "request.%s", name);
    bool done = true;
    for (size_t first = 0, end = 1; done && first < layer.ring_count; first = end++) {
        while (end < layer.ring_count && layer.rings[end].hole) end++;
        oarp_shape polygon = {&layer.rings[first], end - first};
        oarp_point at = polygon.rings->points[0];
        oarp_error error = {0};
        bool meets = false;
        done = floor_lookup_meets(work->floor, polygon, &meets, &error) ||
               problem_from_core(work->fault, &error);
        if (done && !meets)
            done = warning_add(work->warnings, "zone_off_floor", FACTS(field.text, &at, {0}),
                               "The %s at (%.3f, %.3f) has none of this map's floor in it", name,
                               at.x, at.y) ||
                   problem_no_memory(work->fault);
    }
    shape_free(&layer);
    return done;
}

/* `owner` opens the field's name. */
static bool inspect_stops(const inspection *work, const char *owner, const json_t *given,
                          const json_t *checked) {
    for (const char *const *name = STOPS; *name; name++) {
        if (!json_is_object(json_object_get(given, *name))) continue;
        oarp_point at = point_from_json(json_object_get(checked, *name));
        field_path field;
        snprintf(field.text, sizeof field.text, "request.%.32s%s", owner, *name);
        if (!floor_lookup_holds(work->floor, at) &&
            !warning_add(work->warnings, "dock_off_floor", FACTS(field.text, &at, {0}),
                         "The %s%s at (%.3f, %.3f) is not on this map's floor", owner, *name, at.x,
                         at.y))
            return problem_no_memory(work->fault);
    }
    return true;
}

static bool inspect(const inspection *work, const json_t *given, const json_t *checked) {
    const json_t *zones = json_object_get(checked, "zones");
    for (size_t i = 0; i < json_array_size(zones); i++)
        if (!inspect_zone(work, json_array_get(zones, i), i)) return false;
    const char *outside = json_string_value(json_object_get(checked, "outside"));
    if (outside && strcmp(outside, "drive") == 0) return true; /* it may go beside the floor */
    if (!inspect_layer(work, checked, "keep_out") || !inspect_layer(work, checked, "tool_off"))
        return false;
    const json_t *fleet = json_object_get(checked, "fleet");
    for (size_t i = 0; i < json_array_size(fleet); i++) {
        field_path owner;
        snprintf(owner.text, sizeof owner.text, "fleet[%zu].", i);
        if (!inspect_stops(work, owner.text, json_array_get(json_object_get(given, "fleet"), i),
                           json_array_get(fleet, i)))
            return false;
    }
    return inspect_stops(work, "", given, checked);
}

bool warn_off_floor(const json_t *given, const json_t *checked, const map *floor, json_t *warnings,
                    problem *fault) {
    oarp_error error = {0};
    inspection work = {&floor->frame, floor_lookup_open(&floor->floor, &error), warnings, fault};
    if (!work.floor) return problem_from_core(fault, &error);
    bool done = inspect(&work, given, checked) &&
                locate_warnings(warnings, work.frame, DETAIL_WITH_DEGREES, fault);
    floor_lookup_close(work.floor);
    return done;
}
