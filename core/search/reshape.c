/* Judges one change to a stretch. Every move of every machine is tried here. */
#include "core/search/moves.h"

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
    size_t first, last, count; /* in the window: those that may change, and all */
    bool at_start, at_end;     /* of the stretch */
    vertex vertices[WINDOW];
    double tangents[WINDOW]; /* of half of each turn; 0 where there can be no arc */
} window;

static bool open_window(const stretch *part, size_t from, size_t to, const vertex *given,
                        size_t count, window *edit) {
    const vertex *old = part->vertices.items;
    size_t total = part->vertices.count, end = to + 2 < total ? to + 2 : total;
    if ((from == 0 && !part->free_start) || (to == total && !part->free_end) ||
        total + count < to - from + 2 || to - from > MOST_NEW_CORNERS)
        return false;
    edit->low = from > 2 ? from - 2 : 0;
    edit->old_count = end - edit->low;
    size_t before = from - edit->low;
    memcpy(edit->vertices, old + edit->low, before * sizeof *old);
    for (size_t i = 0; i < count; i++) edit->vertices[before + i] = given[i];
    memcpy(edit->vertices + before + count, old + to, (end - to) * sizeof *old);
    edit->count = before + count + end - to;
    edit->first = before - (from > 0);
    edit->last = before + count - (to == total);
    edit->at_start = edit->low + edit->first == 0;
    edit->at_end = to + 1 >= total;
    bool fresh = old[edit->low + edit->first].fresh || old[to - (to == total)].fresh;
    for (size_t i = 0; i < count; i++)
        edit->vertices[before + i].fresh =
            fresh || old[from + (from + i < to ? i : 0) - (from == total)].fresh;
    return edit->count > 1;
}

static bool lay_sides(window *edit) {
    for (size_t i = edit->first + 1; i <= edit->last; i++) {
        vertex *end = &edit->vertices[i];
        end->length = distance(end[-1].at, end->at);
        if (end->length < TOUCHING) return false;
        end->direction = scaled(minus(end->at, end[-1].at), 1 / end->length);
        end->skew = end->priced_length = 0;
    }
    return true;
}

static bool is_first(const window *edit, size_t index) { return index == 0 && edit->at_start; }
static bool is_last(const window *edit, size_t index) {
    return index + 1 == edit->count && edit->at_end;
}

static void ask_for_arcs(double tightest, window *edit) {
    memset(edit->tangents, 0, sizeof edit->tangents);
    for (size_t i = edit->first; i <= edit->last; i++) {
        vertex *at = &edit->vertices[i];

        double radius = greater(at->radius, tightest);

        if (radius > 0 && !is_first(edit, i) && !is_last(edit, i) && at->reverse == at[1].reverse) {
            double tangent = fabs(cross(at->direction, at[1].direction)) /
                             (1 + dot(at->direction, at[1].direction) + NEGLIGIBLE);
            if (tangent < SHARPEST &&
                dot(at->direction, at[1].direction) > -1 + 1 / (SHARPEST * SHARPEST))
                edit->tangents[i] = tangent + NEGLIGIBLE * NEGLIGIBLE;
        }
        at->cut = edit->tangents[i] * radius;
    }
}

static double least_cut(double tightest, const window *edit, size_t index) {
    if (index < edit->first || index > edit->last) return edit->vertices[index].cut;
    return edit->tangents[index] * tightest;
}

/* Shrinks the arcs that are too long for a side, each by the same share of its slack. */
static bool fit_arcs(double tightest, window *edit) {
    for (size_t i = 1; i < edit->count; i++) {
        vertex *end = &edit->vertices[i];
        double excess = end[-1].cut + end->cut - end->length;
        if (excess <= NEGLIGIBLE) continue;
        double spare[2] = {end[-1].cut - least_cut(tightest, edit, i - 1),
                           end->cut - least_cut(tightest, edit, i)};
        if (excess > spare[0] + spare[1] + SAME_PLACE) return false;
        double share = lesser(excess / (spare[0] + spare[1] + NEGLIGIBLE * NEGLIGIBLE), 1);
        end[-1].cut -= share * spare[0];
        end->cut -= share * spare[1];
    }
    return true;
}

/* Whether the robot may come to rest at a vertex and turn so far. */
static bool may_spin(const stretch *part, const window *edit, size_t index) {
    const vertex *old = part->vertices.items;
    double turn = edit->vertices[index].turn;
    if (is_first(edit, index) && part->keeps_first_heading) return fabs(turn - old[0].turn) < DRIFT;
    if (is_last(edit, index) && part->keeps_last_heading)
        return fabs(turn - LAST(&part->vertices).turn) < DRIFT;
    return can_spin_by(&part->robot, fabs(turn));
}

static bool settle_turns(const stretch *part, window *edit) {
    double shortest = greater(SHORTEST_NEW_LEG * part->floor->spacing, SHORTEST_LEG);
    for (size_t i = edit->first; i <= edit->last; i++) {
        vertex *at = &edit->vertices[i];
        at->radius = edit->tangents[i] > 0 ? at->cut / edit->tangents[i] : 0;
        if (at->radius < LEAST_RADIUS * (1 - DRIFT)) at->radius = at->cut = 0;
        steer_vertex(part, at, is_first(edit, i), is_last(edit, i));
        if (at->radius == 0 && !may_spin(part, edit, i)) return false;
        bool changes_gear = i + 1 < edit->count && at->reverse != at[1].reverse;
        if (i > edit->first && at->length < greater(shortest, changes_gear * SHORTEST_RUN) &&
            at->radius == 0 && at[-1].radius == 0)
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

static void find_difference(const stretch *part, const window *edit, difference *change) {
    const leg_shape *old = change->legs[0], *new = change->legs[1];
    size_t *ends = change->ends, first = 0;
    ends[0] = legs_of_vertices(part->vertices.items + edit->low, edit->old_count, change->legs[0]);
    ends[1] = legs_of_vertices(edit->vertices, edit->count, change->legs[1]);
    while (first < ends[0] && first < ends[1] && same_leg(&old[first], &new[first])) first++;
    while (first < ends[0] && first < ends[1] && same_leg(&old[ends[0] - 1], &new[ends[1] - 1])) {
        ends[0]--;
        ends[1]--;
    }
    change->first = first;
}

/* Where a long line only grows or shrinks, only its tip needs to be stamped. */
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

static bool is_clear(stretch *part, const window *edit, const difference *change) {
    const floor_model *floor = part->floor;
    const vertex *start = edit->vertices;
    for (size_t i = change->first; i < change->ends[1]; i++)
        part->steps += change->legs[1][i].turn != 0 ? STEPS_PER_FIT : 0;
    if (edit->at_start && part->free_start &&
        !pose_fits(floor, (pose){start->at, heading_of(facing_on(start + 1))}))
        return false;
    for (size_t i = change->first; i < change->ends[1]; i++)
        if (!leg_fits(floor, &change->legs[1][i])) return false;
    for (size_t i = edit->first; i <= edit->last; i++) {
        const vertex *at = &edit->vertices[i];
        if (at->radius == 0 && at->turn != 0 &&
            !spin_fits(floor, at->at, is_first(edit, i) ? part->facing_before : facing_on(at),
                       is_last(edit, i) ? part->facing_after : facing_on(at + 1)))
            return false;
    }
    return true;
}

static void commit(stretch *part, const window *edit, double added_time) {
    difference change;
    find_difference(part, edit, &change);
    for (size_t i = change.first; i < change.ends[0]; i++)
        stretch_unsweep_shape(part, &change.legs[0][i]);
    for (size_t i = change.first; i < change.ends[1]; i++)
        stretch_sweep_shape(part, &change.legs[1][i]);
    vertex_list *all = &part->vertices;
    RESERVE(all, all->count + edit->count);
    vertex *low = all->items + edit->low;
    memmove(low + edit->count, low + edit->old_count,
            (all->count - edit->low - edit->old_count) * sizeof *low);
    memcpy(low, edit->vertices, edit->count * sizeof *low);
    all->count = all->count + edit->count - edit->old_count;
    part->value -= added_time;
    part->spare_time -= added_time;
}

static double time_added(const stretch *part, window *edit) {
    double seconds = 0;
    size_t after =
        edit->count - edit->last - 1; /* vertices; only the first one's line may change */
    for (size_t i = edit->first; i <= edit->last + (after > 0); i++)
        seconds += time_vertex(part, &edit->vertices[i], is_first(edit, i));
    for (size_t i = edit->first; i < edit->old_count; i++)
        seconds -= part->vertices.items[edit->low + i].seconds;
    return seconds;
}

verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count) {
    window edit;
    double tightest = part->floor->traits.tightest_arc;
    if (!open_window(part, from, to, given, count, &edit) || !lay_sides(&edit)) return CHANGE_WORSE;
    ask_for_arcs(tightest, &edit);
    if (!fit_arcs(tightest, &edit) || !settle_turns(part, &edit)) return CHANGE_WORSE;
    double added_time = time_added(part, &edit);
    if (added_time > part->spare_time) return CHANGE_WORSE;
    difference change;
    find_difference(part, &edit, &change);
    trim_difference(&change);
    double needed = earnings_needed(part, added_time),
           spare = earnings(part, &change, needed) - needed;
    if (spare < 0) return CHANGE_WORSE;
    if (!is_clear(part, &edit, &change)) return CHANGE_BLOCKED;
    /* A rebuild counts its crossings once, when it has been polished. */
    if (!part->keeps_history &&
        added_crossing_penalty(part, edit.low + edit.first,
                               edit.low + edit.old_count - (edit.count - edit.last),
                               edit.vertices + edit.first, edit.last + 1 - edit.first) > spare)
        return CHANGE_WORSE;
    commit(part, &edit, added_time);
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
