#include "core/partition/angles.h"

#include "core/base/heap.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"

enum { BINS = 180, BLUR_BINS = 3, APART_BINS = 8 };
static const double QUARTER = PI / 2;
/* An angle with less than this share of the commonest one's wall is not worth a grid. */
static const double LEAST_SHARE = 0.04;

segment_list straight_edges(arena *memory, const site *floor) {
    segment_list all = {.memory = memory}, edges = {.memory = memory};
    double pixel = floor->target.lattice.pixel, tool = floor->robot.tool_width;
    /* A scanned wall is ragged, and only looks straight from further away. */
    double tolerance = floor->is_raster ? greater(2 * pixel, tool / 8) : pixel;
    add_shape_edges(&all, shape_simplified(memory, floor->target_outline, tolerance), SAME_AXES);
    for (size_t i = 0; i < all.count; i++)
        if (distance(all.items[i].from, all.items[i].to) > greater(tool, 6 * tolerance))
            PUSH(&edges, all.items[i]);
    return edges;
}

static double edge_angle(segment edge) {
    return remainder(atan2(edge.to.y - edge.from.y, edge.to.x - edge.from.x), QUARTER);
}

static size_t bin_of(double angle) {
    return (size_t)(BINS + lround(angle / QUARTER * BINS)) % BINS;
}

/* The weighted median of the edges near `peak`. Longer edges know their angle better. Unlike a
 * mean, it is exactly the angle of a drawn wall. */
static double settled_angle(arena *memory, const segment_list *edges, double peak) {
    heap offsets = {.memory = memory};
    double total = 0;
    for (size_t i = 0; i < edges->count; i++) {
        double offset = remainder(edge_angle(edges->items[i]) - peak, QUARTER);
        if (fabs(offset) > (BLUR_BINS + 1) * QUARTER / BINS) continue;
        heap_push(&offsets, offset, (uint32_t)i);
        total += squared_distance(edges->items[i].from, edges->items[i].to);
    }
    for (double passed = 0; offsets.count > 0;) {
        segment edge = edges->items[heap_pop(&offsets).value];
        passed += squared_distance(edge.from, edge.to);
        if (passed >= total / 2) return edge_angle(edge);
    }
    return remainder(peak, QUARTER);
}

number_list sweep_angles(arena *memory, const site *floor, const plan_request *request,
                         size_t most) {
    number_list angles = {.memory = memory};
    if (request->has_sweep_angle) {
        PUSH(&angles, request->sweep_angle - atan2(floor->frame.axis.y, floor->frame.axis.x));
        return angles;
    }
    arena *scratch = arena_open(memory);
    segment_list edges = straight_edges(scratch, floor);
    double wall[BINS] = {0}, commonest = 0;
    for (size_t i = 0; i < edges.count; i++) {
        size_t bin = bin_of(edge_angle(edges.items[i]));
        double length = distance(edges.items[i].from, edges.items[i].to);
        for (int shift = -BLUR_BINS; shift <= BLUR_BINS; shift++)
            wall[(bin + (size_t)(BINS + shift)) % BINS] +=
                length * (BLUR_BINS + 1 - fabs((double)shift));
    }
    /* Drawn walls are known exactly, so they settle the angle where there are any. */
    const segment_list *exact = floor->is_raster ? &edges : &floor->wall_edges;
    while (angles.count < most) {
        size_t peak = 0;
        for (size_t bin = 1; bin < BINS; bin++)
            if (wall[bin] > wall[peak]) peak = bin;
        commonest = greater(commonest, wall[peak]);
        if (angles.count > 0 && wall[peak] <= LEAST_SHARE * commonest) break;
        PUSH(&angles, settled_angle(scratch, exact, (double)peak * QUARTER / BINS));
        for (int shift = -APART_BINS; shift <= APART_BINS; shift++)
            wall[(peak + (size_t)(BINS + shift)) % BINS] = 0;
    }
    arena_close(scratch);
    return angles;
}
