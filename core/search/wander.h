/* Where a route wanders: away from the walls, on no pass that has a parallel one beside it, and
 * for longer than one turn needs. */
#ifndef OARP_CORE_WANDER_H
#define OARP_CORE_WANDER_H

#include "core/floor/model.h"
#include "core/machine/route.h"

typedef struct {
    size_t first, last; /* legs */
    double length;
} wander_run;

typedef struct {
    const floor_model *floor;
    LIST(leg_shape) legs;  /* of one route, in order */
    LIST(wander_run) runs; /* as last found */
    LIST(struct straight) straights;
} wander_finder;

wander_finder wander_finder_create(arena *memory, const floor_model *floor);

/* Finds the runs among finder->legs, and returns their length. `others` may be parallel passes. */
double find_wander(wander_finder *finder, const segment_list *others);

#endif
