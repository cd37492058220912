/* The order and direction in which to drive a set of items, such as passes.
 *
 * Item i has the ends 2i and 2i + 1. The tour is a symmetric travelling salesman's tour of the
 * ends in which each item is a fixed edge, so every end has exactly one transit. */
#ifndef OARP_CORE_TOUR_H
#define OARP_CORE_TOUR_H

#include "core/travel/costs.h"

/* Which items keep the direction in which they are given. */
typedef enum { ONE_WAY_NONE, ONE_WAY_EDGES, ONE_WAY_ALL } one_way_items;

typedef struct {
    size_t kicks; /* restarts of the local search from a small random change */
    uint64_t seed;
    bool keep_order;    /* takes the items as given, each from its first end to its second */
    bool prefers_order; /* does so unless another order is much quicker */
    transit_earnings earnings;
    bool rough; /* searches less, and leaves transits slack, for a caller that will improve them */
    one_way_items one_way;
    bool likes_neighbours; /* so that stripes side by side run opposite ways, as a lawn shows */
    pose_router *from_start, *from_end; /* unless NULL, searches that have spread from there */
} tour_options;

/* Returns the end by which each item is entered, in order, starting with end 0. */
uint32_t *tour_solve(arena *memory, pose_router *router, const terminal *ends, size_t item_count,
                     tour_options options);

#endif
