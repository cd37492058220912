#include "core/partition/angles.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

enum { BINS = 180, BLUR_BINS = 4, APART_BINS = 12, CHORD_STEPS = 12, SETTLING_STEPS = 4 };
static const double QUARTER = PI / 2;
/* An angle with less than this share of the commonest one's wall is not worth a grid. */
static const double LEAST_SHARE = 0.05;

typedef struct {
    double angle, length;
} vote;

typedef LIST(vote) vote_list;

static void add_vote(vote_list *votes, segment wall, double length) {
    double angle = atan2(wall.to.y - wall.from.y, wall.to.x - wall.from.x);
    PUSH(votes, (vote){angle - QUARTER * round(angle / QUARTER), length});
}

/* A scanned wall is a ragged staircase. Chords that slide along it agree where it is straight. */
static void vote_by_chords(const oarp_ring *ring, double step, double pixel, point_list *marks,
                           vote_list *votes) {
    double passed = 0;
    marks->count = 0;
    for (size_t i = 0; i < ring->point_count; i++) {
        segment edge = ring_edge(ring, i);
        double length = distance(edge.from, edge.to);
        while ((double)marks->count * step < passed + length)
            PUSH(marks,
                 between(edge.from, edge.to, ((double)marks->count * step - passed) / length));
        passed += length;
    }
    for (size_t i = 0; i + CHORD_STEPS < marks->count; i++) {
        segment chord = {marks->items[i], marks->items[i + CHORD_STEPS]};
        bool straight = distance(chord.from, chord.to) > CHORD_STEPS * step / 2;
        for (size_t k = CHORD_STEPS / 4; straight && k < CHORD_STEPS; k += CHORD_STEPS / 4)
            straight = distance(nearest_on_segment(chord, marks->items[i + k]),
                                marks->items[i + k]) < 1.2 * pixel;
        if (straight) add_vote(votes, chord, step);
    }
}

static vote_list gather_votes(arena *memory, const floor_model *floor) {
    vote_list votes = {.memory = memory};
    double pixel = floor->target.lattice.pixel, tool = floor->robot.tool.width;
    point_list marks = {.memory = memory};
    oarp_shape outline = floor->is_raster ? region_outline(memory, &floor->target, SAME_AXES)
                                          : floor->target_outline;
    for (const oarp_ring *ring = outline.rings; ring < outline.rings + outline.ring_count; ring++) {
        check_cancelled(memory);
        if (floor->is_raster)
            vote_by_chords(ring, greater(3 * pixel, tool / 6), pixel, &marks, &votes);
        for (size_t i = 0; !floor->is_raster && i < ring->point_count; i++) {
            segment edge = ring_edge(ring, i);
            if (distance(edge.from, edge.to) > tool)
                add_vote(&votes, edge, distance(edge.from, edge.to));
        }
    }
    return votes;
}

static double offset_from(double angle, double other) {
    return angle - other - QUARTER * round((angle - other) / QUARTER);
}

static double mean_angle_near(const vote_list *votes, double angle) {
    for (int step = 0; step < SETTLING_STEPS; step++) {
        double sum = 0, total = NEGLIGIBLE;
        for (size_t i = 0; i < votes->count; i++) {
            double offset = offset_from(votes->items[i].angle, angle);
            if (fabs(offset) > (BLUR_BINS + 1) * QUARTER / BINS) continue;
            sum += offset * votes->items[i].length;
            total += votes->items[i].length;
        }
        angle += sum / total;
    }
    /* So small a tilt of a raster is noise. */
    return fabs(offset_from(angle, 0)) < 0.002 ? 0 : offset_from(angle, 0);
}

/* Drawn walls are known exactly, so the longest near the angle settles it. */
static double drawn_angle_near(const vote_list *walls, double angle) {
    vote longest = {angle, 0};
    for (size_t i = 0; i < walls->count; i++)
        if (walls->items[i].length > longest.length &&
            fabs(offset_from(walls->items[i].angle, angle)) < BLUR_BINS * QUARTER / BINS)
            longest = walls->items[i];
    return longest.angle;
}

static size_t bin_beside(double angle, int shift) {
    return (size_t)(2 * BINS + shift + lround(angle / QUARTER * BINS)) % BINS;
}

static number_list sweep_angles(arena *memory, const floor_model *floor,
                                const sweep_settings *sweep) {
    number_list angles = {.memory = memory};
    if (sweep->has_sweep_angle) {
        PUSH(&angles, sweep->sweep_angle - atan2(floor->frame.axis.y, floor->frame.axis.x));
        return angles;
    }
    arena *scratch = arena_open(memory);
    vote_list votes = gather_votes(scratch, floor), drawn = {.memory = scratch};
    const segment_list *edges = floor->drives_outside ? &floor->area_sides : &floor->wall_edges;
    for (size_t i = 0; !floor->is_raster && i < edges->count; i++)
        add_vote(&drawn, edges->items[i], distance(edges->items[i].from, edges->items[i].to));
    double lengths[BINS] = {0}, wall[BINS] = {0}, commonest = 0;
    for (size_t i = 0; i < votes.count; i++)
        lengths[bin_beside(votes.items[i].angle, 0)] += votes.items[i].length;
    for (int bin = 0; bin < BINS; bin++)
        for (int shift = -BLUR_BINS; shift <= BLUR_BINS; shift++)
            wall[bin] +=
                lengths[(bin + BINS + shift) % BINS] * (BLUR_BINS + 1 - fabs((double)shift));
    while (angles.count < MOST_ANGLES) {
        size_t peak = 0;
        for (size_t bin = 1; bin < BINS; bin++)
            if (wall[bin] > wall[peak]) peak = bin;
        commonest = greater(commonest, wall[peak]);
        if (angles.count > 0 && wall[peak] <= LEAST_SHARE * commonest) break;
        double angle = (double)peak * QUARTER / BINS;
        for (int shift = -APART_BINS; shift <= APART_BINS; shift++)
            wall[bin_beside(angle, shift)] = 0;
        PUSH(&angles, drawn_angle_near(&drawn, mean_angle_near(&votes, angle)));
    }
    arena_close(scratch);
    return angles;
}

/* Turns an edge onto a sweep angle that its ends are too vague to tell from its own. */
static segment snapped(segment edge, const number_list *angles, double tolerance) {
    point half = scaled(minus(edge.to, edge.from), 0.5), middle = plus(edge.from, half);
    for (size_t i = 0; i < 2 * angles->count; i++) {
        point direction = sweep_direction(angles, i);
        if (fabs(cross(direction, half)) > tolerance) continue;
        half = scaled(direction, dot(direction, half));
        break;
    }
    return (segment){minus(middle, half), plus(middle, half)};
}

static segment_list straight_edges(arena *memory, const floor_model *floor,
                                   const number_list *angles) {
    segment_list all = {.memory = memory}, edges = {.memory = memory};
    double pixel = floor->target.lattice.pixel, tool = floor->robot.tool.width;
    /* A scanned wall only looks straight from further away. */
    double tolerance = floor->is_raster ? greater(2 * pixel, tool / 8) : pixel;
    add_shape_edges(&all, shape_simplified(memory, floor->target_outline, tolerance), SAME_AXES);
    for (size_t i = 0; i < all.count; i++)
        if (distance(all.items[i].from, all.items[i].to) > greater(tool, 6 * tolerance))
            PUSH(&edges, snapped(all.items[i], angles, tolerance));
    return edges;
}

wall_directions find_wall_directions(arena *memory, const floor_model *floor,
                                     const sweep_settings *sweep) {
    number_list angles = sweep_angles(memory, floor, sweep);
    return (wall_directions){angles, straight_edges(memory, floor, &angles)};
}
