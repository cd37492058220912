/* Shares tours out among robots and battery trips, so that the last robot finishes soonest. */
#ifndef OARP_CORE_SHARE_H
#define OARP_CORE_SHARE_H

#include "core/fleet/deal.h"

typedef struct {
    size_t tries;
    uint64_t seed;
    bool keep_order; /* of the legs, as when a plan is resumed */
    bool edges_one_way;
} share_options;

/* Gives the robots that have no start one, near the middle of the tours. */
void choose_starts(navigator *way, fleet *robots, const route_list *tours);

/* The tours' legs must be labelled. Gives robots without a start one, in `robots`. The routes come
 * in order of robot, then of trip. Fails if no battery allows any work. */
deal share_tours(arena *memory, navigator *way, fleet *robots, const route_list *tours,
                 share_options options);

/* The same, but each robot keeps the legs of its own paths, in their order. Needs the starts. */
deal cut_into_trips(arena *memory, navigator *way, const fleet *robots, const route_list *paths);

#endif
