#include "core/floor/scan.h"

#include "core/base/buckets.h"

region region_of_raster(arena *memory, const oarp_raster *raster) {
    lattice pixels = {raster->resolution, (int32_t)raster->columns + 2, (int32_t)raster->rows + 2};
    region set = region_empty(memory, pixels);
    size_t words = (raster->columns + 63) / 64;
    for (int32_t row = 1; row < pixels.rows - 1; row++) {
        const uint64_t *bits = raster->free + (size_t)(row - 1) * words;
        uint64_t carry = 0;
        int32_t from = 0;
        for (size_t word = 0; word <= words; word++) {
            uint64_t here = word < words ? bits[word] : 0;
            for (uint64_t changes = here ^ (here << 1 | carry); changes; changes &= changes - 1) {
                int bit = __builtin_ctzll(changes);
                int32_t column = (int32_t)word * 64 + bit + 1;
                if (here >> bit & 1)
                    from = column;
                else
                    region_add_run(&set, row, (pixel_run){from, column});
            }
            carry = here >> 63;
        }
        region_end_row(&set, row);
    }
    region_end_row(&set, pixels.rows - 1);
    return set;
}

/* The first of `count` pixels whose centre is at or past `position`, or else `count`. */
static int32_t first_centre_from(lattice pixels, double position, int32_t count) {
    double index = clamp(position / pixels.pixel - 0.5, 0, count);
    return (int32_t)index + ((int32_t)index < index);
}

static pixel_run rows_between(lattice pixels, double low, double high) {
    return (pixel_run){first_centre_from(pixels, low, pixels.rows),
                       first_centre_from(pixels, high, pixels.rows)};
}

static double row_centre(lattice pixels, int32_t row) { return (row + 0.5) * pixels.pixel; }

static int by_value(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static void sort_columns(index_list *columns) {
    enum { FEW = 32 };
    if (columns->count > FEW) SORT(columns, by_value);
    for (size_t i = 1; i < columns->count; i++) {
        uint32_t moved = columns->items[i];
        size_t place = i;
        for (; place > 0 && columns->items[place - 1] > moved; place--)
            columns->items[place] = columns->items[place - 1];
        columns->items[place] = moved;
    }
}

region region_inside(arena *memory, lattice pixels, const segment_list *edges) {
    region set = region_empty(memory, pixels);
    arena *scratch = arena_open(memory);
    index_list rows = {.memory = scratch}, columns = {.memory = scratch};
    for (size_t i = 0; i < edges->count; i++) {
        point a = edges->items[i].from, b = edges->items[i].to;
        pixel_run crossed = rows_between(pixels, lesser(a.y, b.y), greater(a.y, b.y));
        for (int32_t row = crossed.from; row < crossed.to; row++) {
            double x = a.x + (b.x - a.x) * (row_centre(pixels, row) - a.y) / (b.y - a.y);
            PUSH(&rows, (uint32_t)row);
            PUSH(&columns, (uint32_t)first_centre_from(pixels, x, pixels.columns));
        }
    }
    buckets filed = buckets_fill(scratch, rows.items, rows.count, (size_t)pixels.rows);
    index_list crossings = {.memory = scratch};
    for (int32_t row = 0; row < pixels.rows; row++) {
        crossings.count = 0;
        for (uint32_t i = filed.starts[row]; i < filed.starts[row + 1]; i++)
            PUSH(&crossings, columns.items[filed.members[i]]);
        sort_columns(&crossings);
        for (size_t i = 0; i + 1 < crossings.count; i += 2)
            region_add_run(
                &set, row,
                (pixel_run){(int32_t)crossings.items[i], (int32_t)crossings.items[i + 1]});
        region_end_row(&set, row);
    }
    arena_close(scratch);
    return set;
}

static void heap_interval(run_heap *heaped, lattice pixels, int32_t row, interval part) {
    if (part.from > part.to) return;
    PUSH(&heaped->rows, (uint32_t)row);
    PUSH(&heaped->runs, (pixel_run){first_centre_from(pixels, part.from, pixels.columns),
                                    first_centre_from(pixels, part.to, pixels.columns)});
}

static void heap_capsule(run_heap *heaped, lattice pixels, segment line, double radius) {
    double low = lesser(line.from.y, line.to.y), high = greater(line.from.y, line.to.y);
    double slope = (line.to.x - line.from.x) / (line.to.y - line.from.y);
    double half_width = radius * sqrt(1 + slope * slope);
    pixel_run rows = rows_between(pixels, low - radius, high + radius);
    for (int32_t row = rows.from; row < rows.to; row++) {
        point centre = {0, row_centre(pixels, row)};
        if (centre.y > low + radius && centre.y < high - radius) {
            double x = line.from.x + slope * (centre.y - line.from.y);
            heap_interval(heaped, pixels, row, (interval){x - half_width, x + half_width});
        } else {
            segment lowered = {minus(line.from, centre), minus(line.to, centre)};
            heap_interval(heaped, pixels, row, axis_within_capsule(lowered, radius));
        }
    }
}

region region_of_capsules(arena *memory, lattice pixels, const segment_list *lines, double radius) {
    arena *scratch = arena_open(memory);
    run_heap heaped = {.rows.memory = scratch, .runs.memory = scratch};
    size_t runs = 0;
    for (size_t i = 0; i < lines->count; i++)
        runs += (size_t)lesser(
            (fabs(lines->items[i].to.y - lines->items[i].from.y) + 2 * radius) / pixels.pixel + 1,
            pixels.rows);
    RESERVE(&heaped.rows, runs);
    RESERVE(&heaped.runs, runs);
    for (size_t i = 0; i < lines->count; i++) {
        check_cancelled(memory);
        heap_capsule(&heaped, pixels, lines->items[i], radius);
    }
    region set = region_of_runs(memory, pixels, &heaped);
    arena_close(scratch);
    return set;
}

/* The x for which low <= offset + slope * x <= high. */
static interval solutions(double offset, double slope, double low, double high) {
    if (fabs(slope) < NEGLIGIBLE)
        return offset >= low && offset <= high ? (interval){-INFINITY, INFINITY} : empty_interval();
    double first = (low - offset) / slope, second = (high - offset) / slope;
    return (interval){lesser(first, second), greater(first, second)};
}

static void heap_strip(run_heap *heaped, lattice pixels, swept_leg leg) {
    axes own = {leg.from, direction_to(leg.from, leg.to)};
    double half = leg.tool_width / 2 + WAYPOINT_STEP, length = distance(leg.from, leg.to);
    double rise = half * (fabs(own.axis.x) + fabs(own.axis.y));
    pixel_run rows = rows_between(pixels, lesser(leg.from.y, leg.to.y) - rise,
                                  greater(leg.from.y, leg.to.y) + rise);
    for (int32_t row = rows.from; row < rows.to; row++) {
        point start = into_axes(own, (point){0, row_centre(pixels, row)});
        interval along = solutions(start.x, own.axis.x, -half, length + half);
        interval across = solutions(start.y, -own.axis.y, -half, half);
        heap_interval(heaped, pixels, row,
                      (interval){greater(along.from, across.from), lesser(along.to, across.to)});
    }
}

region region_of_strips(arena *memory, lattice pixels, const swept_leg *legs, size_t count) {
    arena *scratch = arena_open(memory);
    run_heap heaped = {.rows.memory = scratch, .runs.memory = scratch};
    for (size_t i = 0; i < count; i++) heap_strip(&heaped, pixels, legs[i]);
    region set = region_of_runs(memory, pixels, &heaped);
    arena_close(scratch);
    return set;
}

void add_shape_edges(segment_list *edges, oarp_shape shape, axes frame) {
    for (size_t r = 0; r < shape.ring_count; r++) {
        for (size_t i = 0; i < shape.rings[r].point_count; i++) {
            segment edge = ring_edge(&shape.rings[r], i);
            PUSH(edges, (segment){into_axes(frame, edge.from), into_axes(frame, edge.to)});
        }
    }
}
