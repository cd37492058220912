/* Fills in the plan from finished routes: waypoints, summary, geometry and warnings. */
#ifndef OARP_CORE_REPORT_H
#define OARP_CORE_REPORT_H

#include "core/methods/methods.h"
#include "core/report/plan.h"

/* All that the plan points to is allocated from `output`. */
void report_plan(arena *output, workspace *job, const solution *found, oarp_plan *plan);

#endif
