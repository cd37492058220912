/* Routes as they are printed: in the map's axes, rounded, and cut where a speed limit changes. */
#ifndef OARP_CORE_WAYPOINTS_H
#define OARP_CORE_WAYPOINTS_H

#include "core/problem/problem.h"

/* In order of robot, then of trip. Every robot has at least one. */
typedef struct {
    oarp_route *routes;
    oarp_timing **timings; /* of each route's waypoints */
    size_t route_count;
    oarp_shift *shifts; /* of each robot, once there is a clock */
    double finish;
} printed_routes;

/* Their timings have only the speed limits. */
printed_routes print_routes(arena *memory, const plan_problem *problem, const route_list *routes);

point rounded_to_print(point at);

static inline point waypoint_place(const oarp_leg *waypoint) {
    return (point){waypoint->x, waypoint->y};
}

/* The leg that ends at a waypoint, which must not be the first of its route. */
static inline leg_shape printed_shape(const oarp_leg *end) {
    return shape_between(waypoint_place(end - 1), waypoint_place(end), end->curvature,
                         end->reverse);
}

/* The metres with the tool on, up to a waypoint. */
double printed_work(const oarp_route *trip, size_t waypoint);

#endif
