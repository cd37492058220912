/* A map's areas may each have their own way to be striped. */
#ifndef OARP_CORE_MAP_AREAS_H
#define OARP_CORE_MAP_AREAS_H

#include "core/methods/methods.h"

/* As plan_by_method. If the areas on the job's floor agree, its request takes their settings. If
 * not, they are planned as zones that the plan does not list. */
solution plan_by_map_areas(workspace *job);

#endif
