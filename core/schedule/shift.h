/* The last stage of planning: when each robot drives, waits and charges. */
#ifndef OARP_CORE_SCHEDULE_SHIFT_H
#define OARP_CORE_SCHEDULE_SHIFT_H

#include "core/patterns/pattern.h"
#include "core/schedule/waypoints.h"

/* The robots keep apart, each trip fits its battery and its tank, and all are in time. To that end
 * it may cut the routes again, and then notes in `found` that work was left. */
printed_routes schedule_shift(arena *memory, const plan_problem *problem, solution *found);

#endif
