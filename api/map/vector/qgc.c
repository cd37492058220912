/* QGroundControl's .plan: surveys, bounded by the geofence. Its pairs have latitude first. */
#include <geodesic.h>
#include <math.h>

#include "api/json.h"
#include "api/map/vector/formats.h"
#include "api/text.h"

#define WGS84_RADIUS 6378137.0
#define WGS84_FLATTENING (1 / 298.257223563)

enum { CIRCLE_SIDES = 128, MAX_FENCES = 1000 };

static bool read_pair(const json_t *pair, oarp_point *point) {
    return json_read_number(json_array_get(pair, 0), &point->y) &&
           json_read_number(json_array_get(pair, 1), &point->x);
}

static bool read_polygon(sketch *drawn, const json_t *owner, area_role role) {
    const json_t *pairs = json_object_get(owner, "polygon");
    if (json_array_size(pairs) < 3)
        return refuse(drawn->in, "has a survey or a fence with no polygon of three corners.");
    sketch_begin_feature(drawn, role);
    if (!sketch_begin_ring(drawn, false)) return false;
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        oarp_point point;
        if (!read_pair(json_array_get(pairs, i), &point))
            return refuse(drawn->in, "has a polygon whose corner %zu is not [lat, lon].", i);
        if (!sketch_add_point(drawn, point)) return false;
    }
    sketch_end_feature(drawn);
    return true;
}

static bool read_circle(sketch *drawn, const json_t *owner, area_role role) {
    const json_t *circle = json_object_get(owner, "circle");
    oarp_point centre;
    double radius = 0;
    if (!read_pair(json_object_get(circle, "center"), &centre) || fabs(centre.y) > 90 ||
        !json_read_number(json_object_get(circle, "radius"), &radius) || radius <= 0)
        return refuse(drawn->in, "has a fence circle with no center [lat, lon] or no radius.");
    /* The polygon errs on the safe side: around an obstacle, and inside a fence. */
    if (role == ROLE_OBSTACLE) radius /= cos(180 * RADIANS_PER_DEGREE / CIRCLE_SIDES);
    struct geod_geodesic earth;
    geod_init(&earth, WGS84_RADIUS, WGS84_FLATTENING);
    sketch_begin_feature(drawn, role);
    if (!sketch_begin_ring(drawn, false)) return false;
    for (int i = 0; i < CIRCLE_SIDES; i++) {
        oarp_point point;
        geod_direct(&earth, centre.y, centre.x, 360.0 * i / CIRCLE_SIDES, radius, &point.y,
                    &point.x, NULL);
        if (!sketch_add_point(drawn, point)) return false;
    }
    sketch_end_feature(drawn);
    return true;
}

static bool read_fences(sketch *drawn, const json_t *fences,
                        bool (*read_one)(sketch *, const json_t *, area_role)) {
    if (fences && !json_is_array(fences))
        return refuse(drawn->in, "must have lists as geoFence.polygons and geoFence.circles.");
    if (json_array_size(fences) > MAX_FENCES)
        return refuse_size(drawn->in, "has too many fences; the limit is %d.", MAX_FENCES);
    for (size_t i = 0; i < json_array_size(fences); i++) {
        const json_t *fence = json_array_get(fences, i);
        const json_t *inclusion = json_object_get(fence, "inclusion");
        if (!json_is_boolean(inclusion))
            return refuse(drawn->in, "has a fence whose inclusion is not true or false.");
        if (!read_one(drawn, fence, json_is_true(inclusion) ? ROLE_FENCE : ROLE_OBSTACLE))
            return false;
    }
    return true;
}

bool qgc_read(sketch *drawn, const json_t *json) {
    set_format(drawn->in, "qgc_plan");
    drawn->units = UNITS_DEGREES;
    const json_t *items = json_object_get(json_object_get(json, "mission"), "items");
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        if (text_is(json_span(json_object_get(item, "complexItemType")), "survey") &&
            !read_polygon(drawn, item, ROLE_WORK))
            return false;
    }
    if (drawn->ring_count == 0)
        return refuse(drawn->in, "has no survey. In QGroundControl, draw the area with Pattern, "
                                 "then Survey.");
    const json_t *fence = json_object_get(json, "geoFence");
    bool first_version = json_array_size(json_object_get(fence, "polygon")) > 0;
    return (!first_version || read_polygon(drawn, fence, ROLE_FENCE)) &&
           read_fences(drawn, json_object_get(fence, "polygons"), read_polygon) &&
           read_fences(drawn, json_object_get(fence, "circles"), read_circle);
}
