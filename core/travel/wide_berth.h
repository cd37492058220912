/* Keeps transits away from the edges of floor that is only a way to other floor. The shortest path
 * hugs them, where a machine that has drifted would hit a hedge or leave the path. */
#ifndef OARP_CORE_WIDE_BERTH_H
#define OARP_CORE_WIDE_BERTH_H

#include "core/travel/router.h"

/* Returns the route with those transits a metre further off, or in the middle where there is less
 * room. One that would take much longer stays as it is. */
route with_wide_berth(arena *memory, pose_router *router, const route *trip);

#endif
