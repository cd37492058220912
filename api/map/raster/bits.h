/* Rows of one bit a pixel, laid out as in oarp_raster. */
#ifndef OARP_API_MAP_RASTER_BITS_H
#define OARP_API_MAP_RASTER_BITS_H

#include "oarp.h"

enum { WORD_BITS = 64 };

static inline size_t row_words(size_t columns) { return (columns + WORD_BITS - 1) / WORD_BITS; }

static inline uint64_t low_bits(size_t count) {
    return count < WORD_BITS ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

/* Of a raster that is being read, and so owns its bits. */
static inline uint64_t *row_of(const oarp_raster *raster, size_t row) {
    return (uint64_t *)raster->free + row * row_words(raster->columns);
}

/* Sets or clears the columns from `from` up to `to`. Says if that changed any. */
bool put_columns(uint64_t *row, size_t from, size_t to, bool set);

/* The first column from `column` on whose bit is `set`, or `columns`. */
size_t next_column(const uint64_t *row, size_t columns, size_t column, bool set);

#endif
