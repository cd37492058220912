/* Changes a route so that a parked robot is no longer in the way. */
#ifndef OARP_CORE_DETOUR_H
#define OARP_CORE_DETOUR_H

#include "core/base/random.h"
#include "core/problem/problem.h"

typedef struct {
    double metres;     /* along the route, to where the parked robot is in its way */
    LIST(pose) parked; /* in the floor's axes: that robot, then any others to keep clear of */
    bool is_last;      /* of its robot's trips */
} blockage;

/* Replaces the legs that come too near with the best transit that it finds, of many through random
 * places. Returns the seconds that it counts for, with the work that is lost; or INFINITY, with the
 * route as it was, if none keeps clear. */
double go_round(arena *memory, const plan_problem *problem, blockage blocked, generator *random,
                route *trip);

/* Adds a transit to a route that may end anywhere, and returns its seconds, or INFINITY. */
double drive_on_to(arena *memory, const plan_problem *problem, pose to, route *trip);

#endif
