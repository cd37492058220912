/* QGroundControl's .plan: surveys and corridors, bounded by the geofence. Its pairs have latitude
 * first. */
#include <math.h>

#include "api/json.h"
#include "api/map/vector/features.h"
#include "api/map/vector/fences.h"
#include "api/map/vector/formats.h"
#include "api/text.h"

static bool read_pair(const json_t *pair, oarp_point *point) {
    return json_read_number(json_array_get(pair, 0), &point->y) &&
           json_read_number(json_array_get(pair, 1), &point->x);
}

static bool read_points(sketch *drawn, ring_kind kind, const json_t *pairs) {
    if (!sketch_begin_ring(drawn, kind)) return false;
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        oarp_point point;
        if (!read_pair(json_array_get(pairs, i), &point))
            return refuse(drawn->in, "has a %s whose corner %zu is not [lat, lon].",
                          kind == RING_CORRIDOR ? "corridor" : "polygon", i);
        if (!sketch_add_point(drawn, point)) return false;
    }
    return true;
}

static bool read_polygon(sketch *drawn, const json_t *owner) {
    const json_t *pairs = json_object_get(owner, "polygon");
    if (json_array_size(pairs) < 3)
        return refuse(drawn->in, "has a survey or a fence with no polygon of three corners.");
    return read_points(drawn, RING_OUTLINE, pairs) && sketch_end_feature(drawn);
}

static bool read_corridor(sketch *drawn, const json_t *scan) {
    double *width = &drawn->details.width;
    if (!json_read_number(json_object_get(scan, "CorridorWidth"), width) || *width <= 0 ||
        *width > MAX_DATUM_DISTANCE)
        return refuse(drawn->in, "has a corridor scan whose CorridorWidth is no width in metres.");
    sketch_state(drawn, ROLE_WORK, text_span(""));
    if (!read_points(drawn, RING_CORRIDOR, json_object_get(scan, "polyline"))) return false;
    if (sketch_rings(drawn)[drawn->ring_count - 1].count < 2)
        return refuse(drawn->in, "has a corridor scan with no polyline of two points.");
    return sketch_end_feature(drawn);
}

static bool read_survey(sketch *drawn, const json_t *survey) {
    const json_t *angle = json_object_get(survey, "angle");
    if (!angle) angle = json_object_get(json_object_get(survey, "grid"), "angle"); /* version 3 */
    double bearing = 0;
    if (json_read_number(angle, &bearing))
        drawn->details.stripes =
            (map_stripes){.has_angle = true, .angle = (90 - bearing) * RADIANS_PER_DEGREE};
    sketch_state(drawn, ROLE_WORK, text_span(""));
    return read_polygon(drawn, survey);
}

static bool read_item(sketch *drawn, const json_t *item) {
    span type = json_span(json_object_get(item, "complexItemType"));
    if (text_is(type, "survey")) return read_survey(drawn, item);
    if (text_is(type, "CorridorScan")) return read_corridor(drawn, item);
    if (!text_is(type, "StructureScan")) return true;
    /* Its polygon is the building or mast that the drone flies round. */
    sketch_state(drawn, ROLE_OBSTACLE, text_span("structure"));
    return read_polygon(drawn, item);
}

static bool read_fence_polygon(sketch *drawn, const json_t *owner, bool inclusion) {
    state_fence(drawn, inclusion);
    return read_polygon(drawn, owner);
}

static bool read_circle(sketch *drawn, const json_t *owner, bool inclusion) {
    const json_t *circle = json_object_get(owner, "circle");
    oarp_point centre;
    double radius = 0;
    if (!read_pair(json_object_get(circle, "center"), &centre) || fabs(centre.y) > 90 ||
        !json_read_number(json_object_get(circle, "radius"), &radius) || radius <= 0)
        return refuse(drawn->in, "has a fence circle with no center [lat, lon] or no radius.");
    return draw_fence_circle(drawn, inclusion, centre, radius);
}

static bool read_fences(sketch *drawn, const json_t *fences,
                        bool (*read_one)(sketch *, const json_t *, bool)) {
    if (fences && !json_is_array(fences))
        return refuse(drawn->in, "must have lists as geoFence.polygons and geoFence.circles.");
    if (json_array_size(fences) > MAX_FENCES) return refuse_fence_count(drawn->in);
    for (size_t i = 0; i < json_array_size(fences); i++) {
        const json_t *fence = json_array_get(fences, i);
        const json_t *inclusion = json_object_get(fence, "inclusion");
        if (!json_is_boolean(inclusion))
            return refuse(drawn->in, "has a fence whose inclusion is not true or false.");
        if (!read_one(drawn, fence, json_is_true(inclusion))) return false;
    }
    return true;
}

bool qgc_read(sketch *drawn, const json_t *json) {
    set_format(drawn->in, "qgc_plan");
    drawn->source.units = UNITS_DEGREES;
    const json_t *items = json_object_get(json_object_get(json, "mission"), "items");
    for (size_t i = 0; i < json_array_size(items); i++)
        if (!read_item(drawn, json_array_get(items, i))) return false;
    const json_t *fence = json_object_get(json, "geoFence");
    bool first_version = json_array_size(json_object_get(fence, "polygon")) > 0;
    return (!first_version || read_fence_polygon(drawn, fence, true)) &&
           read_fences(drawn, json_object_get(fence, "polygons"), read_fence_polygon) &&
           read_fences(drawn, json_object_get(fence, "circles"), read_circle) &&
           (drawn->ring_count > 0 ||
            refuse(drawn->in,
                   "has no survey, corridor or fence. In QGroundControl, draw the area with "
                   "Pattern, then Survey."));
}
