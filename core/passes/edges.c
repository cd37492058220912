#include "core/passes/edges.h"

#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/travel/follow.h"

/* In tools: how far a loop may stray from a ragged wall for the sake of a longer leg. A scan is
 * always ragged. A drawn outline is followed exactly, unless it wobbles as a recorded one does. */
static const double SCANNED_STRAYING = 0.12, DRAWN_STRAYINGS[] = {0, 0.05, 0.1, 0.2};

static bool chord_follows(const floor_model *floor, const point *points, size_t first, size_t last,
                          double tolerance) {
    segment chord = {points[first], points[last]};
    for (size_t i = first + 1; i < last; i++)
        if (distance(nearest_on_segment(chord, points[i]), points[i]) > tolerance) return false;
    return floor_clear(floor, chord.from, chord.to);
}

/* The points run once round the ring and end where they began. */
static size_t longest_chord(const floor_model *floor, const point_list *ring, size_t first,
                            double tolerance) {
    size_t best = first + 1;
    for (size_t stride = 1, misses = 0, last = best; misses < 12;
         stride = 1 + (last - first) / 16) {
        if (last + 1 == ring->count) break;
        last = last + stride < ring->count ? last + stride : ring->count - 1;
        bool follows = chord_follows(floor, ring->items, first, last, tolerance);
        misses = follows ? 0 : misses + 1;
        if (follows) best = last;
    }
    return best;
}

/* A mitre goes outside the legs that it replaces. A much shorter one would cut off their
 * obstacle. */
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

/* Starts a closed loop on its longest leg, so that it ends facing as it began. A machine that
 * swings wide starts where it comes out of the corner, as it is then away from the wall anyway. */
static point_list from_longest_leg(arena *memory, const floor_model *floor, const point *corners,
                                   size_t count) {
    size_t longest = 0;
    for (size_t i = 1; i < count; i++)
        if (distance(corners[i], corners[(i + 1) % count]) >
            distance(corners[longest], corners[(longest + 1) % count]))
            longest = i;
    point_list loop = {.memory = memory};
    segment leg = {corners[longest], corners[(longest + 1) % count]};
    double share = 1.5 * floor->traits.merging / (distance(leg.from, leg.to) + NEGLIGIBLE);
    point middle = between(leg.from, leg.to, floor->standoff > 0 ? lesser(share, 0.5) : 0.5);
    PUSH(&loop, middle);
    for (size_t i = 1; i <= count; i++) PUSH(&loop, corners[(longest + i) % count]);
    PUSH(&loop, middle);
    return loop;
}

/* Chords are drawn from the middle of the longest edge, which is least likely to be a corner. */
static point_list smooth_loop(arena *memory, const floor_model *floor, const oarp_ring *ring,
                              double straying) {
    double pixels = floor->is_raster ? 1.5 : 3;
    double tolerance = greater(straying * floor->spacing, pixels * floor->drivable.lattice.pixel);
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
        at = longest_chord(floor, &points, at, tolerance);
        add_loop_corner(floor, &loop, points.items[at]);
    }
    bool runs_through =
        loop.count > 4 &&
        chord_follows(floor, (point[]){loop.items[loop.count - 2], middle, loop.items[1]}, 0, 2,
                      tolerance);
    return from_longest_leg(memory, floor, loop.items + runs_through,
                            loop.count - 1 - runs_through);
}

/* Whether a fair share of the leg's strip is still unswept, counting earlier plans. */
static bool is_wanted(const coverage *swept, segment leg, const stamp_list *stamps) {
    int64_t samples = 0;
    for (size_t i = 0; i < stamps->count; i++) samples += count_bits(stamps->items[i].samples);
    double tool = swept->floor->spacing;
    return (double)samples * sample_area(swept) > 0.1 * tool * (distance(leg.from, leg.to) + tool);
}

typedef struct {
    arena *memory;
    pose_router *router;
    coverage *swept;
    edge_options options;
    double straying;
    double slack; /* of the loop in hand: how far its tool reaches over the wall */
    stamp_list stamps;
} looping;

static void add_polyline(looping *work, point_list *line, chain_set *chains) {
    size_t first = chains->corners.count;
    if (line->count > 1)
        follow_polyline(
            work->memory, work->router, line,
            (follow_options){work->options.clockwise ? -1 : 1, work->options.price, work->slack},
            chains);
    line->count = 0;
    for (size_t i = first; i < chains->corners.count; i++) {
        if (chains->corners.items[i].kind != LEG_EDGE) continue;
        leg_shape shape = shape_to(&chains->corners.items[i]);
        work->stamps.count = 0;
        stamp_shape(work->swept, &shape, work->swept->floor->spacing, &work->stamps);
        stamps_add(&work->stamps);
    }
}

static void add_loop(looping *work, const oarp_ring *ring, chain_set *chains) {
    const floor_model *floor = work->swept->floor;
    point_list loop = smooth_loop(work->memory, floor, ring, work->straying),
               line = {.memory = work->memory};
    for (size_t i = 1; i < loop.count; i++) {
        size_t end = work->options.clockwise ? loop.count - 1 - i : i;
        segment leg = {loop.items[work->options.clockwise ? end + 1 : end - 1], loop.items[end]};
        /* A ring of a pixel or two is smoothed to one point, which is no chain. */
        if (distance(leg.from, leg.to) <= SAME_PLACE) continue;
        work->stamps.count = 0;
        stamp_leg(work->swept, leg, floor->spacing, &work->stamps);
        if (!is_wanted(work->swept, leg, &work->stamps) || !floor_clear(floor, leg.from, leg.to)) {
            add_polyline(work, &line, chains);
            continue;
        }
        if (line.count == 0) PUSH(&line, leg.from);
        PUSH(&line, leg.to);
    }
    add_polyline(work, &line, chains);
}

/* A loop that strays from a drawn wall starts further from it, as its legs must pass the bumps. */
static double inset_of_loop(const floor_model *floor, size_t loop, double straying) {
    static const double LEAST_OVERLAP = 0.02;
    return floor->spacing * ((double)loop * (1 - greater(straying, LEAST_OVERLAP)) +
                             (floor->is_raster ? 0 : straying));
}

static oarp_shape rings_of_loop(arena *memory, const floor_model *floor, const region *outermost,
                                size_t loop, double straying) {
    double inset = inset_of_loop(floor, loop, straying) / outermost->lattice.pixel;
    region within = inset > 0 ? region_inset(memory, outermost, inset) : *outermost;
    return region_outline(memory, &within, SAME_AXES);
}

/* Counts corners that turn against the one before. A drawn curve has next to none. */
static size_t count_wobbles(const point_list *loop) {
    size_t count = 0;
    double before = 0;
    for (const point *at = loop->items + 1; at + 1 < loop->items + loop->count; at++) {
        double bend = cross(minus(at[0], at[-1]), minus(at[1], at[0]));
        count += bend * before < 0;
        before = bend;
    }
    return count;
}

/* What the corners of the outermost loops cost. */
static double cost_of_corners(const looping *work, const region *outermost, double straying) {
    const floor_model *floor = work->swept->floor;
    double overheads = 0;
    arena *scratch = arena_open(work->memory);
    oarp_shape rings = rings_of_loop(scratch, floor, outermost, 0, straying);
    for (size_t r = 0; r < rings.ring_count; r++) {
        point_list loop = smooth_loop(scratch, floor, &rings.rings[r], straying);
        overheads += floor->traits.corner_price * (double)loop.count +
                     floor->traits.wobble_price * (double)count_wobbles(&loop);
    }
    arena_close(scratch);
    return rings.ring_count ? overheads * pass_overhead(&floor->robot) : INFINITY;
}

static double best_straying(const looping *work, const region *outermost) {
    const floor_model *floor = work->swept->floor;
    if (floor->is_raster) return SCANNED_STRAYING;
    double best = 0, least = INFINITY;
    double strip = shape_perimeter(floor->target_outline) * floor->spacing * work->options.price;
    for (size_t i = 0; i < sizeof DRAWN_STRAYINGS / sizeof *DRAWN_STRAYINGS; i++) {
        double straying = DRAWN_STRAYINGS[i], cost = strip * straying / 2;
        if (cost < least) cost += cost_of_corners(work, outermost, straying);
        if (cost < least) best = straying;
        least = lesser(least, cost);
    }
    return best;
}

region working_floor(arena *memory, const floor_model *floor) {
    /* In tools: a loop reaches over an area's edge, or a seam would show between two zones. */
    static const double SPILL = 0.1;
    region wanted = region_union(memory, &floor->target, &floor->unreachable);
    /* Only the floor round the work matters, and a zone has little of the whole. */
    region near = region_of_box(memory, wanted.lattice,
                                box_grown(region_bounds(&wanted), 2 * floor->robot.tool.width));
    region free = region_intersection(memory, &floor->free, &near),
           drivable = region_intersection(memory, &floor->drivable, &near);
    region spared = region_difference(memory, &free, &wanted);
    double half =
        (floor->robot.tool.width / 2 + fabs(floor->robot.tool.side_offset)) / spared.lattice.pixel;
    spared =
        region_outset(memory, &spared, floor->drives_outside ? half + 2 : (1 - 2 * SPILL) * half);
    if (floor->has_tool_off) {
        region barred = region_intersection(memory, &floor->tool_off, &free);
        barred = region_outset(memory, &barred, half + 2);
        spared = region_union(memory, &spared, &barred);
    }
    return region_difference(memory, &drivable, &spared);
}

edge_loops lay_edge_loops(arena *memory, pose_router *router, coverage *swept,
                          edge_options options) {
    edge_loops loops = {chains_create(memory), chains_create(memory), 0};
    if (options.depth == 0) return loops;
    arena *scratch = arena_open(memory);
    looping work = {scratch, router, swept, options, .stamps.memory = scratch};
    region outermost = working_floor(scratch, swept->floor);
    work.straying = best_straying(&work, &outermost);
    loops.reach = inset_of_loop(swept->floor, options.depth - 1, work.straying) +
                  following_gap(swept->floor) + (0.5 - work.straying) * swept->floor->spacing +
                  (options.clockwise ? -1 : 1) * swept->floor->robot.tool.side_offset;
    for (size_t loop = 0, found = 1; loop < options.depth && found > 0; loop++) {
        work.memory = arena_open(scratch);
        work.slack = loop == 0 && !swept->floor->has_area
                         ? greater(swept->floor->robot.tool.width / 2 - swept->floor->clearance, 0)
                         : 0;
        oarp_shape rings =
            rings_of_loop(work.memory, swept->floor, &outermost, loop, work.straying);
        for (const oarp_ring *ring = rings.rings; ring < rings.rings + rings.ring_count; ring++) {
            check_cancelled(memory);
            add_loop(&work, ring, ring->hole ? &loops.obstacles : &loops.outline);
        }
        found = rings.ring_count;
        arena_close(work.memory);
    }
    arena_close(scratch);
    return loops;
}
