/* The parts of a report, which report.c puts together. */
#ifndef OARP_CORE_REPORT_PARTS_H
#define OARP_CORE_REPORT_PARTS_H

#include "core/base/notes.h"
#include "core/floor/model.h"
#include "core/patterns/pattern.h"
#include "core/problem/problem.h"
#include "core/report/plan.h"
#include "core/tour/robots.h"

/* The plan must have its routes. Their waypoints come with the request's zones, and leave with the
 * plan's. */
void report_zones(arena *output, arena *scratch, const plan_problem *problem, const solution *found,
                  oarp_plan *plan);

void warn_of_plan(const plan_problem *problem, const solution *found, shares missed,
                  oarp_plan *plan);

/* `target` and `unreachable` are the floor's, maybe on coarser pixels. `area` is all that is out of
 * reach. */
void warn_of_unreachable(arena *memory, const floor_model *floor, const region *target,
                         const region *unreachable, double area, plan_notes *notes);

#endif
