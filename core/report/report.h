/* Fills in the plan from finished routes: waypoints, summary, geometry and warnings. */
#ifndef OARP_CORE_REPORT_H
#define OARP_CORE_REPORT_H

#include "core/patterns/pattern.h"
#include "core/report/plan.h"
#include "core/schedule/waypoints.h"

/* The floor's target that the legs leave. Both are in the map's axes. */
oarp_shape shape_missed(arena *output, const floor_model *floor, const swept_leg *legs,
                        size_t count);

/* All that the plan points to is allocated from `output`. */
void report_plan(arena *output, arena *scratch, const plan_problem *problem, const solution *found,
                 const printed_routes *printed, oarp_plan *plan);

#endif
