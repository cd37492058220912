#include "core/coverage/coverage.h"

#include <string.h>

/* The first tile whose sample at `offset` is at or past `position`, counted in sides. */
static int32_t first_tile_from(double position, double offset, int32_t count) {
    double index = clamp(position - 0.5 - offset, 0, count);
    return (int32_t)index + ((int32_t)index < index);
}

/* Sets each word of `masks` to the samples of a tile of this row that lie in the region. A run
 * flips a sample's bit where it starts and ends, and one sweep then fills in between. */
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

/* The entry of `blocks` for a column and a row, counted from the first. */
static inline uint32_t *block_at(const coverage *swept, uint32_t column, uint32_t row) {
    return &swept->blocks[(size_t)(row / BLOCK_SIDE) * ((uint32_t)swept->columns / BLOCK_SIDE) +
                          column / BLOCK_SIDE];
}

static inline tile *tile_at(const coverage *swept, uint32_t column, uint32_t row) {
    return &swept->tiles.items[*block_at(swept, column, row) + row % BLOCK_SIDE * BLOCK_SIDE +
                               column % BLOCK_SIDE];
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
    swept->workable = (interval_list){.memory = memory};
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
            tile *own = tile_at(swept, (uint32_t)column, (uint32_t)row);
            *own = (tile){
                .wanted = wanted[column], .open = open[column], .column = column, .row = row};
            tally_add(&swept->total, own, own->wanted);
        }
    }
}

static void leave_out_swept(arena *memory, coverage *swept, const plan_request *request) {
    const floor_model *floor = swept->floor;
    stamp_list stamps = {.memory = memory};
    for (size_t i = 0; i < request->swept_count; i++) {
        swept_leg leg = request->swept[i];
        stamps.count = 0;
        stamp_rectangle(
            swept, (segment){into_axes(floor->frame, leg.from), into_axes(floor->frame, leg.to)},
            leg.tool_width / 2 + WAYPOINT_STEP, &stamps);
        for (size_t k = 0; k < stamps.count; k++)
            stamps.items[k].tile->wanted &= ~stamps.items[k].samples;
    }
}

coverage coverage_create(arena *memory, const floor_model *floor, const sample_table *table,
                         const plan_request *request, double side, double shift) {
    box bounds = region_bounds(&floor->target);
    point origin = minus(bounds.low, (point){shift * side, shift * side});
    point size = scaled(minus(bounds.high, origin), 1 / side);
    if ((size.x + 1) * (size.y + 1) > UINT32_MAX)
        fail(memory, OARP_TOO_LARGE,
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
    leave_out_swept(scratch, &swept, request);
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

/* Offsets into the sample table are fixed-point numbers with this many bits of fraction. */
enum { FRACTION_BITS = 24 };
static const double FIXED_STEPS_PER_TILE = (double)OFFSETS_PER_TILE * (1 << FRACTION_BITS);

/* The space between two parallel lines. `low` is the lower line's offset as the tile at column 0,
 * row 0 sees it. */
typedef struct {
    const uint64_t *below;
    int64_t low, width, per_column, per_row;
} band;

/* Opposite directions share one angle of the table, so that the strips of neighbouring passes
 * agree on the line between them. */
static inline band band_about(const sample_table *table, point centre, point direction, int angle,
                              double half) {
    if (angle & SAMPLE_ANGLES) direction = scaled(direction, -1);
    double low = dot(minus(centre, (point){0.5, 0.5}), direction) - half;
    return (band){table->below[angle & (SAMPLE_ANGLES - 1)],
                  (int64_t)(low * FIXED_STEPS_PER_TILE) +
                      ((int64_t)(SAMPLE_OFFSETS / 2 - 1) << FRACTION_BITS),
                  (int64_t)(2 * half * FIXED_STEPS_PER_TILE),
                  (int64_t)(-direction.x * FIXED_STEPS_PER_TILE),
                  (int64_t)(-direction.y * FIXED_STEPS_PER_TILE)};
}

static inline uint64_t samples_below(const uint64_t *below, int64_t offset) {
    int64_t index = offset >> FRACTION_BITS;
    index = index < 0 ? 0 : index;
    return below[index < SAMPLE_OFFSETS ? index : SAMPLE_OFFSETS - 1];
}

static inline uint64_t band_samples(const band *lines, int64_t low) {
    return samples_below(lines->below, low + lines->width) & ~samples_below(lines->below, low);
}

/* Every tile has the same samples. Moving each tile's lines by its own amount, up to the distance
 * between rows of samples, lets a long and thin gap be seen. */
static inline int64_t dither(int32_t column, int32_t row) {
    return ((uint32_t)column * 0x9E3779B9U + (uint32_t)row * 0x6A09E668U) >> (31 - FRACTION_BITS);
}

/* A rectangle is where two bands cross. */
typedef struct {
    band along, across;
    stamp *next;
} stamping;

static inline void stamp_row(const coverage *swept, stamping *work, int32_t row,
                             pixel_run columns) {
    const band *along = &work->along, *across = &work->across;
    int64_t along_low = along->low + row * along->per_row + columns.from * along->per_column;
    int64_t across_low = across->low + row * across->per_row + columns.from * across->per_column;
    for (int32_t column = columns.from; column < columns.to; column++) {
        tile *own = tile_at(swept, (uint32_t)(column - swept->first_column),
                            (uint32_t)(row - swept->first_row));
        int64_t shift = dither(column, row);
        uint64_t samples = own->wanted & band_samples(along, along_low + shift) &
                           band_samples(across, across_low + shift);
        *work->next = (stamp){own, samples};
        work->next += samples != 0;
        along_low += along->per_column;
        across_low += across->per_column;
    }
}

void stamp_rectangle(const coverage *swept, segment leg, double half, stamp_list *stamps) {
    /* A leg must give the same samples when it is driven backwards. */
    if (leg.to.y < leg.from.y || (leg.to.y == leg.from.y && leg.to.x < leg.from.x))
        leg = (segment){leg.to, leg.from};
    point offset = minus(leg.to, leg.from);
    double scale = 1 / swept->side, length = sqrt(dot(offset, offset));
    int angle = (int)(rough_heading(offset) * (SAMPLE_ANGLES / PI) + 0.5);
    point direction = length > 0 ? scaled(offset, 1 / length) : (point){1, 0};
    point centre = scaled(minus(stepped(leg.from, offset, 0.5), swept->origin), scale);
    double width = half * scale, reach = length / 2 * scale + width;
    double run = fabs(direction.x), rise = direction.y;
    point extent = {reach * run + width * rise, reach * rise + width * run};
    double left = greater(centre.x - extent.x, swept->first_column);
    double right = lesser(centre.x + extent.x, swept->first_column + swept->columns - 0.5);
    double bottom = greater(centre.y - extent.y, swept->first_row);
    double top = lesser(centre.y + extent.y, swept->first_row + swept->rows - 0.5);
    if (left > right || bottom > top) return;

    double per_rise = length / greater(offset.y, NEGLIGIBLE * length + 1e-300),
           slope = direction.x * per_rise;
    double spread = length > 0 ? (width + run / 2) * per_rise : INFINITY;
    RESERVE(stamps,
            stamps->count + (size_t)((top - bottom + 2) * (lesser(2 * spread, right - left) + 2)));
    stamping work = {
        band_about(swept->table, centre, direction, angle, reach),
        band_about(swept->table, centre, left_of(direction), angle + SAMPLE_ANGLES / 2, width),
        stamps->items + stamps->count};
    for (int32_t row = (int32_t)bottom; row <= (int32_t)top; row++) {
        double x = centre.x + slope * (row + 0.5 - centre.y);
        pixel_run columns = {(int32_t)clamp(x - spread, left, right),
                             (int32_t)clamp(x + spread, left, right) + 1};
        stamp_row(swept, &work, row, columns);
    }
    stamps->count = (size_t)(work.next - stamps->items);
}

void stamp_leg(coverage *swept, segment leg, double tool_width, stamp_list *stamps) {
    double half = tool_width / 2 + WAYPOINT_STEP;
    if (!swept->floor->has_tool_off) {
        stamp_rectangle(swept, leg, half, stamps);
        return;
    }
    if (leg.to.y < leg.from.y) leg = (segment){leg.to, leg.from};
    floor_workable_parts(swept->floor, leg, &swept->workable);
    point direction = direction_to(leg.from, leg.to);
    for (size_t i = 0; i < swept->workable.count; i++) {
        interval part = swept->workable.items[i];
        stamp_rectangle(swept,
                        (segment){stepped(leg.from, direction, part.from),
                                  stepped(leg.from, direction, part.to)},
                        half, stamps);
    }
}

tally stamps_add(const stamp_list *stamps) {
    tally gained = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        tile *own = stamps->items[i].tile;
        uint64_t carry = stamps->items[i].samples &
                         ~(own->counts[0] & own->counts[1] & own->counts[2] & own->counts[3]);
        tally_add(&gained, own, carry & ~tile_swept(own));
        for (int bit = 0; bit < COUNT_BITS; bit++) {
            own->counts[bit] ^= carry;
            carry &= ~own->counts[bit];
        }
    }
    return gained;
}

tally stamps_remove(const stamp_list *stamps) {
    tally lost = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        tile *own = stamps->items[i].tile;
        tally_add(&lost, own, stamps->items[i].samples & tile_swept_once(own));
        counts_decrement(own->counts, stamps->items[i].samples);
    }
    return lost;
}

tally stamps_missed(const stamp_list *stamps) {
    tally missed = {0, 0};
    for (size_t i = 0; i < stamps->count; i++) {
        stamp own = stamps->items[i];
        tally_add(&missed, own.tile, own.samples & ~tile_swept(own.tile));
    }
    return missed;
}

void stamps_merge(stamp_list *stamps) {
    size_t kept = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        stamp next = stamps->items[i];
        if (next.tile->slot < kept && stamps->items[next.tile->slot].tile == next.tile) {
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
    for (const tile *own = swept->tiles.items; own < swept->tiles.items + swept->tiles.count; own++)
        tally_add(&missed, own, own->wanted & ~tile_swept(own));
    return missed;
}
