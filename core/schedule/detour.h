/* Takes a route round a parked robot. */
#ifndef OARP_CORE_DETOUR_H
#define OARP_CORE_DETOUR_H

#include "core/base/random.h"
#include "core/problem/problem.h"

typedef struct {
    double metres; /* along the route, to where the parked robot is in its way */
    pose parked;   /* in the floor's axes */
    bool is_last;  /* of its robot's trips */
} blockage;

/* Replaces the legs that come too near with the best transit that it finds, of many through random
 * places. Returns false, with the route as it was, if none keeps clear. */
bool go_round(arena *memory, const plan_problem *problem, blockage blocked, generator *random,
              route *trip);

#endif
