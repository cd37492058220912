#include "core/search/reshape.h"

#include <string.h>

#include "core/floor/fit.h"
#include "core/search/timing.h"

/* A change also reaches the vertex before it and after it, and the sides beyond those. */
enum { WINDOW = MOST_NEW_CORNERS + 4 };
/* Radians. A heading that must be kept may drift this much. */
static const double DRIFT = 1e-6;
/* The tangent of half the sharpest turn that is one arc. */
static const double SHARPEST = 8;

typedef struct {
    size_t low, old_count;     /* the stretch's vertices that it replaces */
    size_t first, last, count; /* of its own: those that may change, and all */
    bool at_start, at_end;     /* of the stretch */
    vertex vertices[WINDOW];
    double tangents[WINDOW]; /* of half of each turn; 0 where there can be no arc */
} window;

static bool open_window(const stretch *part, size_t from, size_t to, const vertex *given,
                        size_t count, window *own) {
    const vertex *old = part->vertices.items;
    size_t total = part->vertices.count, end = to + 2 < total ? to + 2 : total;
    if ((from == 0 && !part->free_start) || (to == total && !part->free_end) ||
        total + count < to - from + 2 || to - from > MOST_NEW_CORNERS)
        return false;
    own->low = from > 2 ? from - 2 : 0;
    own->old_count = end - own->low;
    size_t before = from - own->low;
    memcpy(own->vertices, old + own->low, before * sizeof *old);
    for (size_t i = 0; i < count; i++) own->vertices[before + i] = given[i];
    memcpy(own->vertices + before + count, old + to, (end - to) * sizeof *old);
    own->count = before + count + end - to;
    own->first = before - (from > 0);
    own->last = before + count - (to == total);
    own->at_start = own->low + own->first == 0;
    own->at_end = to + 1 >= total;
    bool fresh = old[own->low + own->first].fresh || old[to - (to == total)].fresh;
    for (size_t i = 0; i < count; i++)
        own->vertices[before + i].fresh =
            fresh || old[from + (from + i < to ? i : 0) - (from == total)].fresh;
    return own->count > 1;
}

static bool lay_sides(window *own) {
    for (size_t i = own->first + 1; i <= own->last; i++) {
        vertex *end = &own->vertices[i];
        end->length = distance(end[-1].at, end->at);
        if (end->length < TOUCHING) return false;
        end->direction = scaled(minus(end->at, end[-1].at), 1 / end->length);
        end->skew = end->priced_length = 0;
    }
    return true;
}

static bool is_first(const window *own, size_t index) { return index == 0 && own->at_start; }
static bool is_last(const window *own, size_t index) {
    return index + 1 == own->count && own->at_end;
}

static void ask_for_arcs(double tightest, window *own) {
    for (size_t i = own->first; i <= own->last; i++) {
        vertex *at = &own->vertices[i];

        double radius = greater(at->radius, tightest);
        own->tangents[i] = 0;
        if (radius > 0 && !is_first(own, i) && !is_last(own, i) && at->reverse == at[1].reverse) {
            double tangent = fabs(cross(at->direction, at[1].direction)) /
                             (1 + dot(at->direction, at[1].direction) + NEGLIGIBLE);
            if (tangent < SHARPEST &&
                dot(at->direction, at[1].direction) > -1 + 1 / (SHARPEST * SHARPEST))
                own->tangents[i] = tangent + NEGLIGIBLE * NEGLIGIBLE;
        }
        at->cut = own->tangents[i] * radius;
    }
}

static double least_cut(double tightest, const window *own, size_t index) {
    if (index < own->first || index > own->last) return own->vertices[index].cut;
    return own->tangents[index] * tightest;
}

/* Arcs that are too long for a side give up the same share of what they can. */
static bool fit_arcs(double tightest, window *own) {
    for (size_t i = 1; i < own->count; i++) {
        vertex *end = &own->vertices[i];
        double excess = end[-1].cut + end->cut - end->length;
        if (excess <= NEGLIGIBLE) continue;
        double spare[2] = {end[-1].cut - least_cut(tightest, own, i - 1),
                           end->cut - least_cut(tightest, own, i)};
        if (excess > spare[0] + spare[1] + SAME_PLACE) return false;
        double share = lesser(excess / (spare[0] + spare[1] + NEGLIGIBLE * NEGLIGIBLE), 1);
        end[-1].cut -= share * spare[0];
        end->cut -= share * spare[1];
    }
    return true;
}

/* Whether the robot may come to rest at a vertex and turn so far. */
static bool may_spin(const stretch *part, const window *own, size_t index) {
    const vertex *old = part->vertices.items;
    double turn = own->vertices[index].turn;
    if (is_first(own, index) && part->keeps_first_heading) return fabs(turn - old[0].turn) < DRIFT;
    if (is_last(own, index) && part->keeps_last_heading)
        return fabs(turn - LAST(&part->vertices).turn) < DRIFT;
    return can_spin_by(&part->robot, fabs(turn));
}

static bool settle_turns(const stretch *part, window *own) {
    double shortest = greater(SHORTEST_NEW_LEG * part->floor->spacing, SHORTEST_LEG);
    for (size_t i = own->first; i <= own->last; i++) {
        vertex *at = &own->vertices[i];
        at->radius = own->tangents[i] > 0 ? at->cut / own->tangents[i] : 0;
        if (at->radius < LEAST_RADIUS * (1 - DRIFT)) at->radius = at->cut = 0;
        steer_vertex(part, at, is_first(own, i), is_last(own, i));
        if (at->radius == 0 && !may_spin(part, own, i)) return false;
        if (i > own->first && at->length < shortest && at->radius == 0 && at[-1].radius == 0)
            return false;
    }
    return true;
}

/* The legs that a change takes away, and those that it adds. */
typedef struct {
    leg_shape legs[2][2 * WINDOW];
    size_t first, ends[2];
} difference;

static bool same_leg(const leg_shape *a, const leg_shape *b) {
    return squared_distance(a->from, b->from) + squared_distance(a->to, b->to) <
               NEGLIGIBLE * NEGLIGIBLE &&
           fabs(a->curvature - b->curvature) < DRIFT && a->reverse == b->reverse;
}

static void find_difference(const stretch *part, const window *own, difference *change) {
    const leg_shape *old = change->legs[0], *new = change->legs[1];
    size_t *ends = change->ends, first = 0;
    ends[0] = legs_of_vertices(part->vertices.items + own->low, own->old_count, change->legs[0]);
    ends[1] = legs_of_vertices(own->vertices, own->count, change->legs[1]);
    while (first < ends[0] && first < ends[1] && same_leg(&old[first], &new[first])) first++;
    while (first < ends[0] && first < ends[1] && same_leg(&old[ends[0] - 1], &new[ends[1] - 1])) {
        ends[0]--;
        ends[1]--;
    }
    change->first = first;
}

/* Where a long line only grows or shrinks, all but its tip can be left out of the reckoning. */
static void trim_shared(leg_shape *old, leg_shape *new, bool at_start) {
    point *old_end = at_start ? &old->from : &old->to, *new_end = at_start ? &new->from : &new->to;
    if (old->turn != 0 || new->turn != 0 || old->reverse || new->reverse ||
        squared_distance(*old_end, *new_end) + squared_distance(old->facing, new->facing) >
            NEGLIGIBLE * NEGLIGIBLE)
        return;
    double shared = lesser(old->length, new->length) - SHORTEST_LEG;
    if (shared <= 0) return;
    *old_end = *new_end = stepped(*old_end, old->facing, at_start ? shared : -shared);
    old->length -= shared;
    new->length -= shared;
}

static void trim_difference(difference *change) {
    if (change->ends[0] == change->first || change->ends[1] == change->first) return;
    trim_shared(&change->legs[0][change->first], &change->legs[1][change->first], true);
    trim_shared(&change->legs[0][change->ends[0] - 1], &change->legs[1][change->ends[1] - 1],
                false);
}

static double earnings(stretch *part, const difference *change, double needed) {
    part->stamps.count = 0;
    for (size_t i = change->first; i < change->ends[1]; i++)
        stamp_on_trial(part, &change->legs[1][i], false);
    if (needed > 0 && worth(&part->swept, part->price, stamps_missed(&part->stamps)) < needed)
        return -INFINITY;
    size_t added = part->stamps.count;
    for (size_t i = change->first; i < change->ends[0]; i++)
        stamp_on_trial(part, &change->legs[0][i], true);
    return trial_earnings(part, added);
}

static bool is_clear(stretch *part, const window *own, const difference *change) {
    const floor_model *floor = part->floor;
    const vertex *start = own->vertices;
    for (size_t i = change->first; i < change->ends[1]; i++)
        part->steps += change->legs[1][i].turn != 0 ? STEPS_PER_FIT : 0;
    if (own->at_start && part->free_start &&
        !pose_fits(floor, (pose){start->at, heading_of(facing_on(start + 1))}))
        return false;
    for (size_t i = change->first; i < change->ends[1]; i++)
        if (!leg_fits(floor, &change->legs[1][i])) return false;
    for (size_t i = own->first; i <= own->last; i++) {
        const vertex *at = &own->vertices[i];
        if (at->radius == 0 && at->turn != 0 &&
            !spin_fits(floor, at->at, is_first(own, i) ? part->facing_before : facing_on(at),
                       is_last(own, i) ? part->facing_after : facing_on(at + 1)))
            return false;
    }
    return true;
}

static void commit(stretch *part, const window *own, double added_time) {
    difference change;
    find_difference(part, own, &change);
    for (size_t i = change.first; i < change.ends[0]; i++)
        stretch_unsweep_shape(part, &change.legs[0][i]);
    for (size_t i = change.first; i < change.ends[1]; i++)
        stretch_sweep_shape(part, &change.legs[1][i]);
    vertex_list *all = &part->vertices;
    RESERVE(all, all->count + own->count);
    vertex *low = all->items + own->low;
    memmove(low + own->count, low + own->old_count,
            (all->count - own->low - own->old_count) * sizeof *low);
    memcpy(low, own->vertices, own->count * sizeof *low);
    all->count = all->count + own->count - own->old_count;
    part->value -= added_time;
    part->spare_time -= added_time;
}

static double time_added(const stretch *part, window *own) {
    double seconds = 0;
    size_t after = own->count - own->last - 1; /* vertices; only the first one's line may change */
    for (size_t i = own->first; i <= own->last + (after > 0); i++)
        seconds += time_vertex(part, &own->vertices[i], is_first(own, i));
    for (size_t i = own->first; i < own->old_count; i++)
        seconds -= part->vertices.items[own->low + i].seconds;
    return seconds;
}

verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count) {
    window own;
    double tightest = part->floor->traits.tightest_arc;
    if (!open_window(part, from, to, given, count, &own) || !lay_sides(&own)) return CHANGE_WORSE;
    ask_for_arcs(tightest, &own);
    if (!fit_arcs(tightest, &own) || !settle_turns(part, &own)) return CHANGE_WORSE;
    double added_time = time_added(part, &own);
    if (added_time > part->spare_time) return CHANGE_WORSE;
    difference change;
    find_difference(part, &own, &change);
    trim_difference(&change);
    double needed = earnings_needed(part, added_time),
           spare = earnings(part, &change, needed) - needed;
    if (spare < 0) return CHANGE_WORSE;
    if (!is_clear(part, &own, &change)) return CHANGE_BLOCKED;
    if (added_crossings_time(part, own.low + own.first,
                             own.low + own.old_count - (own.count - own.last),
                             own.vertices + own.first, own.last + 1 - own.first) > spare)
        return CHANGE_WORSE;
    commit(part, &own, added_time);
    return CHANGE_MADE;
}

verdict try_corners(stretch *part, size_t from, size_t to, const point *places, size_t count) {
    const vertex *old = part->vertices.items;
    vertex given[MOST_NEW_CORNERS];
    bool same_count = count == to - from;
    double radius = usual_radius(&part->robot);
    for (size_t i = from; !same_count && i <= to && i < part->vertices.count; i++) {
        if (old[i].reverse) return CHANGE_WORSE;
        if (i < to) radius = greater(radius, old[i].radius);
    }
    /* A new vertex turns little, and need not slow the robot down. */
    if (from == to) radius = fastest_radius(&part->robot);
    for (size_t i = 0; i < count; i++)
        given[i] = (vertex){.at = places[i],
                            .reverse = same_count && old[from + i].reverse,
                            .radius = same_count ? old[from + i].radius : radius};
    return try_vertices(part, from, to, given, count);
}
