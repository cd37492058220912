/* One round of improvement: the routes are cut into stretches, which are worked on side by side. A
 * stretch sees the others as they were when the round began. So the result does not depend on how
 * many threads there are, and the next round, cut elsewhere, mends any conflicts. */
#ifndef OARP_CORE_ROUND_H
#define OARP_CORE_ROUND_H

#include "core/passes/lanes.h"
#include "core/problem/workspace.h"

typedef struct {
    const floor_model *floor; /* the task's, or that of its headland */
    prices price;
    double temperature;
    double steps;         /* for all stretches together */
    double rebuild_share; /* of the steps */
    bool is_first;        /* of its annealing */
    bool only_adds;       /* or two stretches might each drop what both sweep */
    uint64_t seed;
} round_settings;

/* `swept` must hold the routes' coverage, and is left as it was. Returns the value gained. */
double improve_once(arena *memory, const workspace *space, const coverage *swept,
                    const round_settings *settings, route_list *routes);

/* Moves a loop's start to a good place: it needs no turn there, and a dock belongs by a wall. */
void start_loop_well(arena *memory, const floor_model *floor, route *trip);

#endif
