/* Routes as they are printed. The structs of oarp.h cannot grow, so these are the core's own. */
#ifndef OARP_CORE_WAYPOINT_H
#define OARP_CORE_WAYPOINT_H

#include "oarp.h"

/* All but the place and the time are of the leg that ends here. */
typedef struct {
    double x, y, yaw, time;
    oarp_action action;
    double curvature; /* positive steers left, in either gear */
    bool reverse;
    bool edge;   /* part of a loop along the walls */
    size_t zone; /* that the leg sweeps, counted from 1, or 0 */
} plan_waypoint;

/* One trip of one robot. */
typedef struct {
    size_t robot, trip;
    double duration, length;
    size_t turns;
    const plan_waypoint *waypoints;
    size_t waypoint_count;
} plan_route;

#endif
