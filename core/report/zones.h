/* The figures and warnings of a plan's zones. */
#ifndef OARP_CORE_REPORT_ZONES_H
#define OARP_CORE_REPORT_ZONES_H

#include "core/patterns/pattern.h"
#include "core/report/plan.h"

/* The plan must have its routes. Their waypoints come with the request's zones, and leave with the
 * plan's. */
void report_zones(arena *output, arena *scratch, const plan_problem *problem, const solution *found,
                  oarp_plan *plan);

#endif
