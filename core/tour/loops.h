/* Loops along the walls, and where in a route they go. */
#ifndef OARP_CORE_LOOPS_H
#define OARP_CORE_LOOPS_H

#include "core/tour/robots.h"

/* Chains, the outermost first. One that ends where it starts may be opened anywhere. */
typedef struct {
    chain_set outline, obstacles;
    double reach; /* how far in from the outermost they sweep */
} edge_loops;

/* Adds the loops as mere passes, in pieces of about this length, which a tour may take apart. */
void add_loops_in_pieces(pose_router *router, const chain_set *loops, double length,
                         chain_set *chains);

/* Tours the loops with the other chains. Those along the outline come when `order` says. */
route_list tour_with_loops(arena *memory, pose_router *router, const fleet *robots,
                           chain_set *chains, const edge_loops *loops, edge_order order,
                           tour_options options);

#endif
