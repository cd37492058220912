/* Routes as they are printed. An oarp_route's waypoints cannot grow, so these have legs. */
#ifndef OARP_CORE_WAYPOINT_H
#define OARP_CORE_WAYPOINT_H

#include "oarp.h"

typedef oarp_leg plan_waypoint;

/* One trip of one robot. */
typedef struct {
    size_t robot, trip;
    double duration, length;
    size_t turns;
    const plan_waypoint *waypoints;
    size_t waypoint_count;
} plan_route;

#endif
