/* Loops along the walls and round the obstacles. */
#ifndef OARP_CORE_EDGES_H
#define OARP_CORE_EDGES_H

#include "core/coverage/stamps.h"
#include "core/tour/chains.h"

/* Adds `depth` loops beside every wall, one inside the other, and sweeps them. Leaves out the legs
 * that an earlier plan has swept. */
void add_edge_loops(arena *memory, coverage *swept, size_t depth, chain_set *chains);

#endif
