/* A tour under change: its order, and exchanges of any few transits for others. */
#ifndef OARP_CORE_CYCLE_H
#define OARP_CORE_CYCLE_H

#include "core/base/arena.h"

enum { MOST_EXCHANGED = 6 };

typedef struct {
    size_t count;      /* of items */
    uint32_t *partner; /* of each end, across its transit */
    uint32_t *entries; /* the end by which the item at each place is entered */
    uint32_t *place;   /* of each item */
    uint32_t *spare;
} cycle;

/* New transits, from ends[2i] to ends[2i + 1], between ends that had them among themselves. */
typedef struct {
    uint32_t ends[2 * MOST_EXCHANGED];
    size_t count; /* of transits */
} exchange;

/* Takes over `partner`, and starts at end 0. */
cycle cycle_create(arena *memory, uint32_t *partner, size_t item_count);

/* Whether the exchange leaves one cycle, and moves no more than `most_moved` items. */
bool cycle_allows(const cycle *tour, const exchange *change, size_t most_moved);

void cycle_apply(cycle *tour, const exchange *change);

#endif
