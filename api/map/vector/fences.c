#include "api/map/vector/fences.h"

#include <geodesic.h>
#include <math.h>

#include "api/map/vector/features.h"
#include "api/text.h"

#define WGS84_RADIUS 6378137.0
#define WGS84_FLATTENING (1 / 298.257223563)

enum { CIRCLE_SIDES = 128 };

void state_fence(sketch *drawn, bool inclusion) {
    sketch_state(drawn, inclusion ? ROLE_FENCE : ROLE_OBSTACLE,
                 text_span(inclusion ? "inclusion" : "exclusion"));
}

bool draw_fence_circle(sketch *drawn, bool inclusion, oarp_point centre, double radius) {
    /* The polygon errs on the safe side: around an obstacle, and inside a fence. */
    if (!inclusion) radius /= cos(180 * RADIANS_PER_DEGREE / CIRCLE_SIDES);
    struct geod_geodesic earth;
    geod_init(&earth, WGS84_RADIUS, WGS84_FLATTENING);
    oarp_point points[CIRCLE_SIDES];
    for (int i = 0; i < CIRCLE_SIDES; i++)
        geod_direct(&earth, centre.y, centre.x, 360.0 * i / CIRCLE_SIDES, radius, &points[i].y,
                    &points[i].x, NULL);
    state_fence(drawn, inclusion);
    return sketch_add_ring(drawn, RING_OUTLINE, points, CIRCLE_SIDES) && sketch_end_feature(drawn);
}

bool refuse_fence_count(reading *in) {
    return refuse_size(in, MAX_FENCES, "has too many fences; the limit is %d.", MAX_FENCES);
}
