/* The part of a robot that must not touch anything. */
#ifndef OARP_CORE_BODY_H
#define OARP_CORE_BODY_H

#include "core/base/geometry.h"

enum { MOST_BODY_CORNERS = 64 };

/* A convex polygon, and all within its clearance. A round body is the turning centre alone. */
typedef struct {
    double clearance;
    double reach;      /* from the turning centre to the furthest corner */
    double half_width; /* with the clearance */
    interval ends;     /* of the corners: how far they lie ahead */
    size_t corner_count;
    point corners[MOST_BODY_CORNERS]; /* anticlockwise */
} machine_body;

static inline machine_body round_body(double clearance) {
    return (machine_body){.clearance = clearance, .half_width = clearance, .corner_count = 1};
}

/* The convex hull of at least one point, and at most MOST_BODY_CORNERS. */
machine_body body_around(const point *points, size_t count, double clearance);

/* Anticlockwise, from the lowest of the leftmost. It sorts the points, and `hull` has room for
 * twice as many. Returns how many it has. */
size_t convex_hull(point *points, size_t count, point *hull);
/* Whether their hull has an area, and is not a mere line. */
bool is_footprint(const point *points, size_t count);

static inline bool body_is_round(const machine_body *body) { return body->reach == 0; }

/* From the polygon, without its clearance. It is 0 inside. */
double distance_to_body(const machine_body *body, point at);

/* The places on the x axis at which the body, facing along it, is within `gap` of the wall. */
interval body_meets_on_axis(const machine_body *body, segment wall, double gap);

#endif
