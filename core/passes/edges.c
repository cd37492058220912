#include "core/passes/edges.h"

#include "core/floor/outline.h"

/* In tools: how far a loop may stray from a ragged wall for the sake of a longer leg. */
static const double STRAYING = 0.12;

static bool chord_follows(const floor_model *floor, const point *points, size_t first,
                          size_t last) {
    segment chord = {points[first], points[last]};
    double tolerance = greater(STRAYING * floor->spacing, 1.5 * floor->drivable.lattice.pixel);
    if (!floor->is_raster) tolerance = 3 * floor->drivable.lattice.pixel;
    for (size_t i = first + 1; i < last; i++)
        if (distance(nearest_on_segment(chord, points[i]), points[i]) > tolerance) return false;
    return floor_clear(floor, chord.from, chord.to);
}

/* The points run once round the ring and end where they began. */
static size_t longest_chord(const floor_model *floor, const point_list *ring, size_t first) {
    size_t best = first + 1;
    for (size_t stride = 1, misses = 0, last = best; misses < 12;
         stride = 1 + (last - first) / 16) {
        if (last + 1 == ring->count) break;
        last = last + stride < ring->count ? last + stride : ring->count - 1;
        bool follows = chord_follows(floor, ring->items, first, last);
        misses = follows ? 0 : misses + 1;
        if (follows) best = last;
    }
    return best;
}

/* A mitre goes outside the legs that it replaces. One much shorter would cut off what they circle.
 */
static bool cuts_short(const floor_model *floor, const point *first, const point *last,
                       point meeting) {
    double saved = -distance(*first, meeting) - distance(meeting, *last);
    for (const point *at = first; at < last; at++) saved += distance(at[0], at[1]);
    return saved > floor->spacing / 2;
}

/* Goes round the corner of an obstacle in one mitre, not in many short legs. */
static void add_loop_corner(const floor_model *floor, point_list *loop, point next) {
    for (size_t skipped = 8; skipped > 0; skipped--) {
        if (loop->count < skipped + 2) continue;
        point *last = &LAST(loop), *before = last - skipped, meeting;
        double reach = floor->clearance + floor->spacing;
        if (distance(*before, *last) > reach ||
            !lines_meet((axes){*before, direction_to(before[-1], *before)},
                        (axes){*last, direction_to(next, *last)}, &meeting) ||
            greater(distance(meeting, *before), distance(meeting, *last)) > reach / 2 ||
            cuts_short(floor, before, last, meeting) || !floor_clear(floor, before[-1], meeting) ||
            !floor_clear(floor, meeting, next))
            continue;
        *before = meeting;
        loop->count -= skipped;
        break;
    }
    PUSH(loop, next);
}

/* Starts in the middle of the longest edge, where a join shows least. */
static point_list smooth_loop(arena *memory, const floor_model *floor, const oarp_ring *ring) {
    size_t start = 0;
    for (size_t i = 1; i < ring->point_count; i++) {
        segment edge = ring_edge(ring, i), longest = ring_edge(ring, start);
        if (distance(edge.from, edge.to) > distance(longest.from, longest.to)) start = i;
    }
    point_list points = {.memory = memory}, loop = {.memory = memory};
    point middle = between(ring_edge(ring, start).from, ring_edge(ring, start).to, 0.5);
    PUSH(&points, middle);
    for (size_t i = 1; i <= ring->point_count; i++)
        PUSH(&points, ring->points[(start + i) % ring->point_count]);
    PUSH(&points, middle);
    PUSH(&loop, middle);
    for (size_t at = 0; at + 1 < points.count;) {
        at = longest_chord(floor, &points, at);
        add_loop_corner(floor, &loop, points.items[at]);
    }
    return loop;
}

/* Whether a fair share of the leg's strip is still wanted. Earlier plans' sweeping is not. */
static bool is_wanted(const coverage *swept, segment leg, const stamp_list *stamps) {
    int64_t samples = 0;
    for (size_t i = 0; i < stamps->count; i++) samples += count_bits(stamps->items[i].samples);
    double tool = swept->floor->spacing;
    return (double)samples * sample_area(swept) > 0.1 * tool * (distance(leg.from, leg.to) + tool);
}

static void add_loop(arena *memory, coverage *swept, const oarp_ring *ring, chain_set *chains) {
    point_list loop = smooth_loop(memory, swept->floor, ring);
    stamp_list stamps = {.memory = memory};
    bool continues = false;
    for (size_t i = 1; i < loop.count; i++) {
        segment leg = {loop.items[i - 1], loop.items[i]};
        stamps.count = 0;
        stamp_leg(swept, leg, swept->floor->spacing, &stamps);
        bool kept = is_wanted(swept, leg, &stamps) && floor_clear(swept->floor, leg.from, leg.to);
        if (kept && !continues) chain_begin(chains, leg.from);
        if (kept) PUSH(&chains->corners, (corner){.at = leg.to, .kind = LEG_EDGE});
        if (kept) stamps_add(&stamps);
        continues = kept;
    }
}

void add_edge_loops(arena *memory, coverage *swept, size_t depth, chain_set *chains) {
    if (depth == 0) return;
    const floor_model *floor = swept->floor;
    double pixel = floor->drivable.lattice.pixel;
    arena *scratch = arena_open(memory);
    /* Beside a zone's edge, the tool keeps to its own side. */
    region wanted = region_union(scratch, &floor->target, &floor->unreachable);
    region zoned = region_difference(scratch, &floor->free, &wanted);
    zoned = region_grown(scratch, &zoned, floor->robot.tool.width / 2 / pixel + 2);
    region outermost = region_difference(scratch, &floor->drivable, &zoned);
    for (size_t loop = 0; loop < depth; loop++) {
        arena *inner = arena_open(scratch);
        double inset =
            (double)loop * floor->spacing * (floor->is_raster ? 1 - STRAYING : 0.98) / pixel;
        region within = loop ? region_shrunk(inner, &outermost, inset) : outermost;
        oarp_shape rings = region_outline(inner, &within, SAME_AXES);
        for (size_t r = 0; r < rings.ring_count; r++) {
            check_cancelled(memory);
            add_loop(inner, swept, &rings.rings[r], chains);
        }
        arena_close(inner);
        if (rings.ring_count == 0) break;
    }
    arena_close(scratch);
}
