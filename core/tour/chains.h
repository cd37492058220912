/* Joins loose pieces of route into one. */
#ifndef OARP_CORE_CHAINS_H
#define OARP_CORE_CHAINS_H

#include "core/machine/route.h"
#include "core/tour/tour.h"

/* At the end of the leg to a corner, and at the start of the leg from it. Both face away. */
terminal terminal_after(const corner *tip);
terminal terminal_before(const corner *tip);

/* Whether transits can reach both its ends from a region of the roadmap. */
bool chain_in_region(pose_router *router, const chain_set *chains, size_t chain, uint32_t wanted);

/* The chains, each turned the way in which a closed tour of them drives it. */
chain_set chains_as_toured(arena *memory, pose_router *router, const chain_set *chains,
                           tour_options options);

/* Tours the chains from `start` to `end` and appends the corners, transits included, to `joined`.
 * With neither terminal the tour is a loop. Unless the tour is rough, it leaves out the chains that
 * the machine has no path to. Returns false if it finds no route. */
bool chains_join(arena *memory, pose_router *router, const chain_set *chains, const terminal *start,
                 const terminal *end, tour_options options, corner_list *joined);

#endif
