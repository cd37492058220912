/* Loose pieces of route, and the joining of them into one. */
#ifndef OARP_CORE_CHAINS_H
#define OARP_CORE_CHAINS_H

#include "core/machine/route.h"
#include "core/tour/tour.h"

/* Pieces of route. Chain i is corners.items[starts.items[i]] up to the next chain's start. */
typedef struct {
    corner_list corners;
    index_list starts;
} chain_set;

static inline chain_set chains_create(arena *memory) {
    return (chain_set){{.memory = memory}, {.memory = memory}};
}
void chain_begin(chain_set *chains, point at);
void chain_add_pass(chain_set *chains, segment pass);

static inline size_t chain_end(const chain_set *chains, size_t chain) {
    return chain + 1 < chains->starts.count ? chains->starts.items[chain + 1]
                                            : chains->corners.count;
}

/* At the end of the leg to a corner, and at the start of the leg from it. Both face away. */
terminal terminal_after(const corner *tip);
terminal terminal_before(const corner *tip);

/* Whether transits can reach both its ends from a region of the roadmap. */
bool chain_in_region(navigator *way, const chain_set *chains, size_t chain, uint32_t wanted);

/* Tours the chains from `start` to `end` and appends the corners, transits included, to `joined`.
 * With neither terminal the tour is a loop. Unless the tour is rough, it leaves out the chains that
 * the machine has no way to. Returns false if it finds no route. */
bool chains_join(arena *memory, navigator *way, const chain_set *chains, const terminal *start,
                 const terminal *end, tour_options options, corner_list *joined);

#endif
