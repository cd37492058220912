/* How often each sample point of the target has been swept. */
#ifndef OARP_CORE_COVERAGE_H
#define OARP_CORE_COVERAGE_H

#include "core/coverage/samples.h"
#include "core/floor/idle.h"

enum { COUNT_BITS = 4, BLOCK_SIDE = 8, BLOCK_TILES = BLOCK_SIDE * BLOCK_SIDE };

/* Bit i of each mask belongs to sample i. Counts stay within 0 to 15. So a sample that is swept
 * more often may come to look missed when it is not, but never the other way round. */
typedef struct {
    uint64_t counts[COUNT_BITS];
    uint64_t wanted, open;
    int32_t column, row;
    uint32_t slot; /* for a user to find the tile in a list of its own */
} tile;

/* Numbers of samples. The open ones are counted in both. */
typedef struct {
    int64_t all, open;
} tally;

/* The seconds that sweeping one more square metre is worth. Open floor earns both. */
typedef struct {
    double all, open;
} prices;

/* Some samples of one tile. */
typedef struct {
    tile *tile;
    uint64_t samples;
} stamp;

typedef LIST(stamp) stamp_list;

typedef struct {
    const floor_model *floor;
    const sample_table *table;
    point origin; /* the corner of column 0, row 0, which a window may not hold */
    double side;
    /* Tiles are kept in square blocks, and only where there is floor. Block 0 is empty, and stands
     * for all the rest. The first column and row are those of a block. */
    int32_t first_column, first_row, columns, rows;
    uint32_t *blocks; /* the index of each block's first tile */
    LIST(tile) tiles;
    bool is_rough;   /* it may miss the little that a short tool sweeps where two arcs meet */
    tally total;     /* of the whole target, with what earlier plans swept */
    idle_parts idle; /* room for one thread to stamp a leg in */
} coverage;

/* Coverages with different `shift`s, from 0 to 1, have different samples. */
coverage coverage_create(arena *memory, const floor_model *floor, const sample_table *table,
                         double side, double shift);

/* A copy of the tiles that touch `bounds`. What lies outside them is ignored. */
coverage coverage_window(arena *memory, const coverage *whole, box bounds);

/* Each returns how many samples went from missed to swept, or back. */
tally stamps_add(const stamp_list *stamps);
tally stamps_remove(const stamp_list *stamps);

tally stamps_missed(const stamp_list *stamps);

/* Leaves each tile once in the list from `first` on. */
void stamps_merge(stamp_list *stamps, size_t first);

/* Takes the samples in a region out of what is wanted, and counts them. */
tally coverage_leave_out(arena *memory, coverage *swept, const region *set);

void coverage_clear(coverage *swept);
tally coverage_missed(const coverage *swept);

/* The entry of `blocks` for a column and a row, counted from the first. */
static inline uint32_t *block_at(const coverage *swept, uint32_t column, uint32_t row) {
    return &swept->blocks[(size_t)(row / BLOCK_SIDE) * ((uint32_t)swept->columns / BLOCK_SIDE) +
                          column / BLOCK_SIDE];
}

static inline tile *tile_at(const coverage *swept, uint32_t column, uint32_t row) {
    return &swept->tiles.items[*block_at(swept, column, row) + row % BLOCK_SIDE * BLOCK_SIDE +
                               column % BLOCK_SIDE];
}

/* A place beyond the tiles gets the nearest. */
static inline tile *tile_under(const coverage *swept, point at) {
    at = scaled(minus(at, swept->origin), 1 / swept->side);
    return tile_at(swept, (uint32_t)index_within(at.x - swept->first_column, swept->columns - 1),
                   (uint32_t)index_within(at.y - swept->first_row, swept->rows - 1));
}

static inline uint64_t tile_swept(const tile *square) {
    return square->counts[0] | square->counts[1] | square->counts[2] | square->counts[3];
}

static inline uint64_t tile_swept_once(const tile *square) {
    return square->counts[0] & ~(square->counts[1] | square->counts[2] | square->counts[3]);
}

static inline void tally_add(tally *sum, const tile *square, uint64_t samples) {
    if (!samples) return;
    sum->all += count_bits(samples);
    sum->open += count_bits(samples & square->open);
}

static inline void counts_decrement(uint64_t *counts, uint64_t samples) {
    uint64_t borrow = samples & (counts[0] | counts[1] | counts[2] | counts[3]);
    for (int bit = 0; bit < COUNT_BITS; bit++) {
        counts[bit] ^= borrow;
        borrow &= counts[bit];
    }
}

static inline double sample_area(const coverage *swept) {
    return swept->side * swept->side * (1.0 / TILE_SAMPLES);
}

static inline double worth(const coverage *swept, prices price, tally samples) {
    return (price.all * (double)samples.all + price.open * (double)samples.open) *
           sample_area(swept);
}

static inline point tile_centre(const coverage *swept, const tile *square) {
    return stepped(swept->origin, (point){square->column + 0.5, square->row + 0.5}, swept->side);
}

#endif
