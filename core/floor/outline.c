#include "core/floor/outline.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/buckets.h"
#include "core/floor/raster.h"
#include "core/floor/scan.h"

/* Run i has two sides: 2i runs down its left end, and 2i + 1 runs up its right end. */
typedef struct {
    const region *set;
    region_parts parts;
    uint32_t *next; /* the side that follows each side round its ring */
    int32_t *row_of_run;
} tracer;

static const uint32_t TRACED = UINT32_MAX;

static int32_t side_column(const region *set, uint32_t side) {
    return side % 2 ? set->runs.items[side / 2].to : set->runs.items[side / 2].from;
}

/* Where two runs touch at a corner, rings pass between different parts but hold one part together.
 * So no ring of a part without diagonal joins touches itself. */
static bool lower_comes_first(const tracer *trace, uint32_t lower, uint32_t upper) {
    int32_t below = side_column(trace->set, lower), above = side_column(trace->set, upper);
    if (below != above) return below < above;
    bool same_part = trace->parts.of_run[lower / 2] == trace->parts.of_run[upper / 2];
    return (lower % 2 == 1) != same_part;
}

/* From left to right, sides that end on the line under `row` pair up: one arrives, one leaves. */
static void link_sides(tracer *trace, int32_t row) {
    const region *set = trace->set;
    uint32_t lower_end = 2 * set->starts[row], upper = lower_end;
    uint32_t lower = row > 0 ? 2 * set->starts[row - 1] : lower_end;
    uint32_t upper_end = row < set->lattice.rows ? 2 * set->starts[row + 1] : upper;
    for (uint32_t side = upper; side < upper_end; side += 2) trace->row_of_run[side / 2] = row;
    while (lower < lower_end || upper < upper_end) {
        uint32_t pair[2] = {0, 0}; /* leaving, arriving */
        for (int taken = 0; taken < 2; taken++) {
            bool from_below =
                upper == upper_end || (lower < lower_end && lower_comes_first(trace, lower, upper));
            uint32_t side = from_below ? lower++ : upper++;
            pair[(side % 2 == 1) == from_below] = side;
        }
        trace->next[pair[1]] = pair[0];
    }
}

static void trace_ring(tracer *trace, uint32_t side, axes frame, point_list *points) {
    double pixel = trace->set->lattice.pixel;
    while (trace->next[side] != TRACED) {
        uint32_t next = trace->next[side];
        int32_t here = side_column(trace->set, side), there = side_column(trace->set, next);
        if (here != there) {
            int32_t row = trace->row_of_run[side / 2] + (int32_t)(side % 2);
            double y = row * pixel;
            PUSH(points, out_of_axes(frame, (point){here * pixel, y}));
            PUSH(points, out_of_axes(frame, (point){there * pixel, y}));
        }
        trace->next[side] = TRACED;
        side = next;
    }
}

static oarp_shape trace_region(arena *memory, const region *set, axes frame, bool join_diagonals) {
    arena *scratch = arena_open(memory);
    tracer trace = {set, region_split(scratch, set, join_diagonals),
                    NEW(scratch, uint32_t, 2 * set->runs.count),
                    NEW(scratch, int32_t, set->runs.count)};
    pixel_run rows = region_rows(set);
    for (int32_t row = rows.from; row <= rows.to; row++) link_sides(&trace, row);
    check_cancelled(memory);

    point_list points = {.memory = memory};
    RESERVE(&points, set->runs.count);
    index_list starts = {.memory = scratch}, parts = {.memory = scratch};
    for (uint32_t side = 0; side < 2 * set->runs.count; side++) {
        if (trace.next[side] == TRACED) continue;
        PUSH(&starts, (uint32_t)points.count);
        PUSH(&parts, trace.parts.of_run[side / 2]);
        trace_ring(&trace, side, frame, &points);
    }
    PUSH(&starts, (uint32_t)points.count);

    /* A part's first ring starts at its lowest run, so it is the outline. */
    buckets by_part = buckets_fill(scratch, parts.items, parts.count, trace.parts.count);
    oarp_ring *rings = NEW(memory, oarp_ring, parts.count);
    for (size_t i = 0; i < parts.count; i++) {
        uint32_t ring = by_part.members[i];
        rings[i] = (oarp_ring){points.items + starts.items[ring],
                               starts.items[ring + 1] - starts.items[ring],
                               by_part.starts[parts.items[ring]] != i};
    }
    arena_close(scratch);
    return (oarp_shape){rings, parts.count};
}

oarp_shape region_outline(arena *memory, const region *set, axes frame) {
    return trace_region(memory, set, frame, false);
}

oarp_shape region_rim(arena *memory, const region *set) {
    return trace_region(memory, set, SAME_AXES, true);
}

/* The point between two others that lies furthest from their chord, or 0 if none lies further than
 * `tolerance`. */
static size_t furthest_from_chord(const oarp_ring *ring, size_t from, size_t to, double tolerance) {
    point start = ring->points[from], along = minus(ring->points[to % ring->point_count], start);
    point per_share = scaled(along, 1 / (dot(along, along) + 1e-300));
    double worst = tolerance * tolerance;
    size_t furthest = 0;
    for (size_t i = from + 1; i < to; i++) {
        point at = minus(ring->points[i], start);
        double gap = squared_distance(at, scaled(along, clamp(dot(at, per_share), 0, 1)));
        if (gap <= worst) continue;
        worst = gap;
        furthest = i;
    }
    return furthest;
}

/* Douglas and Peucker's method. */
void find_corners(const oarp_ring *ring, size_t last, double tolerance, index_list *pending,
                  index_list *corners) {
    size_t from = 0;
    corners->count = 0;
    PUSH(pending, (uint32_t)last);
    while (pending->count > 0) {
        size_t to = LAST(pending);
        size_t furthest =
            furthest_from_chord(ring, from, to, to - from == ring->point_count ? 0 : tolerance);
        if (furthest) {
            PUSH(pending, (uint32_t)furthest);
        } else {
            PUSH(corners, (uint32_t)from);
            from = to;
            pending->count--;
        }
    }
}

oarp_shape shape_simplified(arena *memory, oarp_shape shape, double tolerance) {
    oarp_ring *rings = NEW(memory, oarp_ring, shape.ring_count);
    point_list kept = {.memory = memory};
    index_list pending = {.memory = memory}, corners = {.memory = memory};
    for (size_t r = 0; r < shape.ring_count; r++) {
        const oarp_ring *ring = &shape.rings[r];
        check_cancelled(memory);
        find_corners(ring, ring->point_count, tolerance, &pending, &corners);
        for (size_t i = 0; i < corners.count; i++) PUSH(&kept, ring->points[corners.items[i]]);
        rings[r] = (oarp_ring){NULL, corners.count, ring->hole};
    }
    for (size_t r = 0, first = 0; r < shape.ring_count; first += rings[r++].point_count)
        rings[r].points = kept.items + first;
    return (oarp_shape){rings, shape.ring_count};
}

axes raster_axes(const oarp_raster *raster) {
    axes frame = {raster->origin, direction_at(raster->yaw)};
    frame.origin = out_of_axes(frame, (point){-raster->resolution, -raster->resolution});
    return frame;
}

typedef struct {
    const oarp_raster *raster;
    oarp_shape *packed;
} outline_call;

static void pack_raster_outline(arena *memory, void *argument) {
    outline_call *call = argument;
    region set = region_of_raster(memory, call->raster);
    oarp_shape shape = region_outline(memory, &set, raster_axes(call->raster));
    size_t point_count = 0;
    for (size_t r = 0; r < shape.ring_count; r++) point_count += shape.rings[r].point_count;
    call->packed =
        malloc(sizeof shape + shape.ring_count * sizeof(oarp_ring) + point_count * sizeof(point));
    if (!call->packed) return;
    oarp_ring *rings = (oarp_ring *)(call->packed + 1);
    point *points = (point *)(rings + shape.ring_count);
    for (size_t r = 0; r < shape.ring_count; points += rings[r++].point_count) {
        rings[r] = shape.rings[r];
        rings[r].points = memcpy(points, rings[r].points, rings[r].point_count * sizeof(point));
    }
    *call->packed = (oarp_shape){rings, shape.ring_count};
}

oarp_shape *raster_outline(const oarp_raster *raster) {
    outline_call call = {raster, NULL};
    arena_run(NULL, pack_raster_outline, &call, &(oarp_error){0});
    return call.packed;
}
