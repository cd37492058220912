/* OpenMower's map.json: outlines and docking stations in local metres. */
#include <math.h>

#include "api/json.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/text.h"

enum { MOST_OUTLINES = 100 }; /* as for a request's edge_passes */

static bool read_point(const json_t *json, oarp_point *point) {
    return json_read_number(json_object_get(json, "x"), &point->x) &&
           json_read_number(json_object_get(json, "y"), &point->y);
}

static bool is_off(const json_t *item, const char *property) {
    const json_t *value = json_object_get(json_object_get(item, "properties"), property);
    return json_is_false(value) || text_is(json_span(value), "false");
}

static bool read_setting(const json_t *area, const char *name, double *value) {
    return json_read_number(json_object_get(json_object_get(area, "properties"), name), value) ||
           json_read_number(json_object_get(area, name), value);
}

/* A negative count leaves it to the mower's own setting. */
static map_stripes read_stripes(const json_t *area) {
    map_stripes stripes = {0};
    double count = 0;
    stripes.has_angle = read_setting(area, "angle", &stripes.angle);
    stripes.has_edge_passes = read_setting(area, "outline_count", &count) && count >= 0;
    if (stripes.has_edge_passes) stripes.edge_passes = (size_t)fmin(count, MOST_OUTLINES);
    return stripes;
}

static bool read_outline(sketch *drawn, const json_t *outline, size_t index) {
    if (!json_is_array(outline)) return refuse(drawn->in, "has no outline in areas[%zu].", index);
    if (!sketch_begin_ring(drawn, RING_OUTLINE)) return false;
    for (size_t i = 0; i < json_array_size(outline); i++) {
        oarp_point point;
        if (!read_point(json_array_get(outline, i), &point))
            return refuse(drawn->in, "needs numbers x and y at areas[%zu].outline[%zu].", index, i);
        if (!sketch_add_point(drawn, point)) return false;
    }
    return true;
}

static bool read_area(sketch *drawn, const json_t *area, size_t index) {
    if (!json_is_object(area)) return refuse(drawn->in, "has no object at areas[%zu].", index);
    const json_t *properties = json_object_get(area, "properties");
    span type = text_trim(json_span(json_object_get(properties, "type")));
    if (is_off(area, "active") || type.size == 0 || text_is(type, "draft")) return true;
    if (json_is_null(json_object_get(area, "outline"))) return true;
    area_role role = ROLE_OBSTACLE;
    if (text_is(type, "mow"))
        role = is_off(area, "mowable") ? ROLE_DRIVE_ONLY : ROLE_WORK;
    else if (text_is(type, "nav"))
        role = ROLE_DRIVE_ONLY;
    else if (!text_is(type, "obstacle"))
        return refuse(drawn->in,
                      "gives areas[%zu] the type \"%.*s\"; it must be mow, nav, obstacle or draft.",
                      index, text_quoted(type), type.data);

    span name = text_trim(json_span(json_object_get(properties, "name")));
    sketch_label(drawn, text_span("name"), name);
    sketch_state(drawn, role, name.size > 0 ? name : type);
    drawn->details.stripes = read_stripes(area);
    return read_outline(drawn, json_object_get(area, "outline"), index) &&
           sketch_end_feature(drawn);
}

static bool read_dock(sketch *drawn, const json_t *dock, size_t index) {
    if (is_off(dock, "active")) return true;
    oarp_point at;
    if (!read_point(json_object_get(dock, "position"), &at))
        return refuse(drawn->in, "needs numbers x and y at docking_stations[%zu].position.", index);
    sketch_state(drawn, ROLE_DOCK, text_span("dock"));
    sketch_add_mark(drawn, at);
    double heading = 0;
    if (json_read_number(json_object_get(dock, "heading"), &heading))
        sketch_add_mark(drawn, (oarp_point){at.x + cos(heading), at.y + sin(heading)});
    return sketch_end_feature(drawn);
}

bool openmower_read(sketch *drawn, const json_t *json) {
    set_format(drawn->in, "openmower");
    drawn->source.units = UNITS_METRES;
    drawn->in->result->frame.utm_grid = drawn->in->options->has_datum;
    const json_t *areas = json_object_get(json, "areas");
    for (size_t i = 0; i < json_array_size(areas); i++)
        if (!read_area(drawn, json_array_get(areas, i), i)) return false;
    if (drawn->ring_count == 0)
        return refuse(drawn->in, "has no active area whose properties.type is mow.");
    const json_t *docks = json_object_get(json, "docking_stations");
    for (size_t i = 0; i < json_array_size(docks); i++)
        if (!read_dock(drawn, json_array_get(docks, i), i)) return false;
    return true;
}
