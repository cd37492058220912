#include "core/coverage/coverage.h"

#include <string.h>

/* The first tile whose sample at `offset` is at or past `position`, counted in sides. */
static int32_t first_tile_from(double position, double offset, int32_t count) {
    double index = clamp(position - 0.5 - offset, 0, count);
    return (int32_t)index + ((int32_t)index < index);
}

/* Sets each of `masks` to the samples of a tile of this row that lie in the region. A run flips a
 * sample's bit where it starts and ends, and one sweep then fills in between. */
static void sample_row(const coverage *swept, const region *set, int32_t row, uint64_t *masks) {
    double pixel = set->lattice.pixel, scale = pixel / swept->side;
    double shift = swept->origin.x / swept->side;
    memset(masks, 0, ((size_t)swept->columns + 1) * sizeof *masks);
    for (int i = 0; i < TILE_SAMPLES; i++) {
        point sample = swept->table->at[i];
        double y = (swept->origin.y + (row + 0.5 + sample.y) * swept->side) / pixel;
        if (y < 0 || y >= set->lattice.rows) continue;
        for (uint32_t r = set->starts[(size_t)y]; r < set->starts[(size_t)y + 1]; r++) {
            pixel_run run = set->runs.items[r];
            uint64_t bit = (uint64_t)1 << i;
            masks[first_tile_from(run.from * scale - shift, sample.x, swept->columns)] ^= bit;
            masks[first_tile_from(run.to * scale - shift, sample.x, swept->columns)] ^= bit;
        }
    }
    for (int32_t column = 1; column < swept->columns; column++) masks[column] ^= masks[column - 1];
}

static uint32_t add_block(coverage *swept) {
    RESERVE(&swept->tiles, swept->tiles.count + BLOCK_TILES);
    memset(swept->tiles.items + swept->tiles.count, 0, BLOCK_TILES * sizeof(tile));
    swept->tiles.count += BLOCK_TILES;
    return (uint32_t)swept->tiles.count - BLOCK_TILES;
}

static void lay_blocks(arena *memory, coverage *swept, size_t expected_tiles) {
    swept->blocks =
        NEW(memory, uint32_t, (size_t)swept->columns * (size_t)swept->rows / BLOCK_TILES);
    swept->idle = idle_parts_create(memory);
    swept->tiles.memory = memory;
    swept->tiles.items = NULL;
    swept->tiles.count = swept->tiles.capacity = 0;
    RESERVE(&swept->tiles, expected_tiles + BLOCK_TILES);
    add_block(swept);
}

static void sample_target(arena *memory, coverage *swept) {
    uint64_t *wanted = NEW(memory, uint64_t, (size_t)swept->columns + 1);
    uint64_t *open = NEW(memory, uint64_t, (size_t)swept->columns + 1);
    for (int32_t row = 0; row < swept->rows; row++) {
        check_cancelled(memory);
        sample_row(swept, &swept->floor->target, row, wanted);
        sample_row(swept, &swept->floor->open, row, open);
        for (int32_t column = 0; column < swept->columns; column++) {
            if (!wanted[column]) continue;
            uint32_t *block = block_at(swept, (uint32_t)column, (uint32_t)row);
            if (*block == 0) *block = add_block(swept);
            tile *square = tile_at(swept, (uint32_t)column, (uint32_t)row);
            *square = (tile){
                .wanted = wanted[column], .open = open[column], .column = column, .row = row};
            tally_add(&swept->total, square, square->wanted);
        }
    }
}

tally coverage_leave_out(arena *memory, coverage *swept, const region *set) {
    tally lost = {0, 0};
    uint64_t *inside = NEW(memory, uint64_t, (size_t)swept->columns + 1);
    for (int32_t row = 0; row < swept->rows && set->runs.count > 0; row++) {
        sample_row(swept, set, row, inside);
        for (int32_t column = 0; column < swept->columns; column++) {
            tile *under = tile_at(swept, (uint32_t)column, (uint32_t)row);
            tally_add(&lost, under, under->wanted & inside[column]);
            under->wanted &= ~inside[column];
        }
    }
    return lost;
}

coverage coverage_create(arena *memory, const floor_model *floor, const sample_table *table,
                         double side, double shift) {
    box bounds = region_bounds(&floor->target);
    point origin = minus(bounds.low, (point){shift * side, shift * side});
    point size = scaled(minus(bounds.high, origin), 1 / side);
    if ((size.x + 1) * (size.y + 1) > UINT32_MAX)
        fail(memory, OARP_TOO_LARGE,
             FACTS("robot.tool_width", NULL, {"width", size.x * side}, {"height", size.y * side}),
             "the floor spreads over %.0f by %.0f m, which is too far for a tool of %g m",
             size.x * side, size.y * side, floor->robot.tool.width);
    coverage swept = {.floor = floor,
                      .table = table,
                      .origin = origin,
                      .side = side,
                      .columns = ((int32_t)size.x / BLOCK_SIDE + 1) * BLOCK_SIDE,
                      .rows = ((int32_t)size.y / BLOCK_SIDE + 1) * BLOCK_SIDE};
    lay_blocks(memory, &swept,
               (size_t)lesser((double)swept.columns * swept.rows,
                              2 * region_area(&floor->target) / (side * side)));
    arena *scratch = arena_open(memory);
    sample_target(scratch, &swept);

    arena_close(scratch);
    return swept;
}

/* The first column or row of the block at a position, which is counted in sides from the first. */
static uint32_t block_start(double position, int32_t count) {
    return (uint32_t)index_within(position, count - 1) / BLOCK_SIDE * BLOCK_SIDE;
}

coverage coverage_window(arena *memory, const coverage *whole, box bounds) {
    point first = {whole->first_column, whole->first_row};
    point low = minus(scaled(minus(bounds.low, whole->origin), 1 / whole->side), first);
    point high = minus(scaled(minus(bounds.high, whole->origin), 1 / whole->side), first);
    uint32_t left = block_start(low.x, whole->columns), bottom = block_start(low.y, whole->rows);
    uint32_t columns = block_start(high.x, whole->columns) + BLOCK_SIDE - left;
    uint32_t rows = block_start(high.y, whole->rows) + BLOCK_SIDE - bottom;
    coverage window = *whole;
    window.first_column += (int32_t)left;
    window.first_row += (int32_t)bottom;
    window.columns = (int32_t)columns;
    window.rows = (int32_t)rows;
    lay_blocks(memory, &window, (size_t)lesser((double)columns * rows, (double)whole->tiles.count));
    for (uint32_t row = 0; row < rows; row += BLOCK_SIDE) {
        for (uint32_t column = 0; column < columns; column += BLOCK_SIDE) {
            uint32_t block = *block_at(whole, left + column, bottom + row);
            if (block == 0) continue;
            *block_at(&window, column, row) = (uint32_t)window.tiles.count;
            memcpy(window.tiles.items + window.tiles.count, whole->tiles.items + block,
                   BLOCK_TILES * sizeof(tile));
            window.tiles.count += BLOCK_TILES;
        }
    }
    return window;
}

tally stamps_add(const stamp_list *stamps) {
    tally gained = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        tile *square = stamps->items[i].tile;
        uint64_t carry = stamps->items[i].samples & ~(square->counts[0] & square->counts[1] &
                                                      square->counts[2] & square->counts[3]);
        tally_add(&gained, square, carry & ~tile_swept(square));
        for (int bit = 0; bit < COUNT_BITS; bit++) {
            square->counts[bit] ^= carry;
            carry &= ~square->counts[bit];
        }
    }
    return gained;
}

tally stamps_remove(const stamp_list *stamps) {
    tally lost = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        tile *square = stamps->items[i].tile;
        tally_add(&lost, square, stamps->items[i].samples & tile_swept_once(square));
        counts_decrement(square->counts, stamps->items[i].samples);
    }
    return lost;
}

tally stamps_missed(const stamp_list *stamps) {
    tally missed = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        stamp next = stamps->items[i];
        tally_add(&missed, next.tile, next.samples & ~tile_swept(next.tile));
    }
    return missed;
}

void stamps_merge(stamp_list *stamps, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < stamps->count; i++) {
        stamp next = stamps->items[i];
        if (next.tile->slot >= first && next.tile->slot < kept &&
            stamps->items[next.tile->slot].tile == next.tile) {
            stamps->items[next.tile->slot].samples |= next.samples;
        } else {
            next.tile->slot = (uint32_t)kept;
            stamps->items[kept++] = next;
        }
    }
    stamps->count = kept;
}

void coverage_clear(coverage *swept) {
    for (size_t i = 0; i < swept->tiles.count; i++)
        memset(swept->tiles.items[i].counts, 0, sizeof swept->tiles.items[i].counts);
}

tally coverage_missed(const coverage *swept) {
    tally missed = {0, 0};
    for (const tile *square = swept->tiles.items; square < swept->tiles.items + swept->tiles.count;
         square++)
        tally_add(&missed, square, square->wanted & ~tile_swept(square));
    return missed;
}
