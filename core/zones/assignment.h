/* Which robot sweeps which zones, and in what order. */
#ifndef OARP_CORE_ASSIGNMENT_H
#define OARP_CORE_ASSIGNMENT_H

#include "core/zones/survey.h"

/* For each robot, its zones as indices into the survey. A zone is in the lists of several only if
 * it is too large for one, or lies on floors that no path joins. */
index_list *assign_zones(arena *memory, const plan_problem *problem, const fleet *robots,
                         const zone_survey *zones);

#endif
