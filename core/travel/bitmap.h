/* Sets of cells, one to a bit. All rows make one string of bits, so a move is one shift of it. */
#ifndef OARP_CORE_BITMAP_H
#define OARP_CORE_BITMAP_H

#include "core/base/arena.h"

typedef struct {
    int32_t columns, rows;
    size_t words;
    size_t margin; /* empty words at both ends, which no shift may exceed */
} bitmap_size;

static inline uint64_t *bitmap_create(arena *memory, bitmap_size size) {
    return NEW(memory, uint64_t, size.words + 2 * size.margin) + size.margin;
}

static inline bool bit_at(const uint64_t *bits, int64_t cell) {
    return bits[cell >> 6] >> (cell & 63) & 1;
}
static inline void set_bit(uint64_t *bits, int64_t cell) {
    bits[cell >> 6] |= (uint64_t)1 << (cell & 63);
}

/* The 64 bits from `cell` on. */
static inline uint64_t bits_from(const uint64_t *bits, int64_t cell) {
    const uint64_t *first = &bits[cell >> 6];
    return first[0] >> (cell & 63) | first[1] << 1 << (63 - (cell & 63));
}

/* Keeps the cells that have one of `other` at `offset` from them. */
void bitmap_keep(uint64_t *restrict bits, const uint64_t *restrict other, int64_t offset,
                 bitmap_size size);

/* Adds the cells that have one of `other` at `offset` from them. */
void bitmap_add(uint64_t *restrict bits, const uint64_t *restrict other, int64_t offset,
                bitmap_size size);

void bitmap_remove(uint64_t *restrict bits, const uint64_t *restrict other, bitmap_size size);
size_t bitmap_count(const uint64_t *bits, bitmap_size size);

/* The cell that has `rank` of the set before it. */
int64_t bitmap_select(const uint64_t *bits, size_t rank);

#endif
