/* The 64 scattered points at which a square tile of floor is tested, one to a bit.
 *
 * The points on one side of a line are looked up by the line's angle and offset. So testing a
 * tile against a strip takes four lookups, whatever the strip's angle. */
#ifndef OARP_CORE_SAMPLES_H
#define OARP_CORE_SAMPLES_H

#include "core/base/arena.h"

enum {
    TILE_SAMPLES = 64,
    SAMPLE_ANGLES = 256,    /* in half a turn */
    OFFSETS_PER_TILE = 128, /* steps of a line's offset in a tile's side */
    SAMPLE_OFFSETS = 192,   /* enough to cross a tile's diagonal */
};

typedef struct {
    point at[TILE_SAMPLES]; /* in sides, from the tile's centre */
    float xs[TILE_SAMPLES], ys[TILE_SAMPLES], squares[TILE_SAMPLES]; /* the same, for circles */
    /* The points whose projection on an angle is below (offset - SAMPLE_OFFSETS / 2) steps. */
    uint64_t below[SAMPLE_ANGLES][SAMPLE_OFFSETS];
} sample_table;

const sample_table *sample_table_build(arena *memory);

static inline int count_bits(uint64_t bits) { return __builtin_popcountll(bits); }

#endif
