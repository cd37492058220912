/* Where a plan is not quite what its request asked for. */
#ifndef OARP_CORE_WARNINGS_H
#define OARP_CORE_WARNINGS_H

#include "core/problem/problem.h"
#include "core/report/plan.h"

void warn_of_plan(const plan_problem *problem, bool out_of_range, shares missed, oarp_plan *plan);

#endif
