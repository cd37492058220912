#include "core/search/change.h"

#include <string.h>

#include "core/search/reshape.h"
#include "core/search/timing.h"

/* Corners in a row. */
typedef struct {
    point at[MOST_NEW_CORNERS + 2];
    size_t legs;
} path;

static void stamp_path(stretch *part, const path *corners, bool is_old) {
    size_t before = part->stamps.count;
    for (size_t i = 0; i < corners->legs; i++) {
        segment leg = {corners->at[i], corners->at[i + 1]};
        if (is_old)
            stamp_known_leg(&part->memo, &part->swept, leg, &part->stamps);
        else
            stamp_leg(&part->swept, leg, part->floor->spacing, &part->stamps);
    }
    part->steps += STEPS_PER_LEG * (double)corners->legs +
                   STEPS_PER_STAMP * (double)(part->stamps.count - before);
}

/* What sweeping `new` instead of `old` earns, unless that is under `needed`. */
static double earnings(stretch *part, const path *old, const path *new, double needed) {
    part->stamps.count = 0;
    stamp_path(part, new, false);
    /* Most changes that add time sweep too little that is new, whatever they leave. */
    if (needed > 0 && worth(&part->swept, part->price, stamps_missed(&part->stamps)) < needed)
        return -INFINITY;
    size_t added = part->stamps.count;
    stamp_path(part, old, true);
    return trial_earnings(part, added);
}

/* Where a long leg only grows or shrinks, all but its tip can be left out of the reckoning. */
static void trim_shared(point *old_end, const vertex *old, point *new_end, const vertex *new,
                        double sign) {
    if (!same_point(*old_end, *new_end) ||
        squared_distance(old->direction, new->direction) > NEGLIGIBLE * NEGLIGIBLE)
        return;
    double shared = lesser(old->length, new->length) - SHORTEST_LEG;
    if (shared > 0) *old_end = *new_end = stepped(*old_end, old->direction, sign * shared);
}

/* One change to a stretch: the legs from corner `first` to corner `last` give way to new ones. */
typedef struct {
    size_t first, last;
    path old, new;
    vertex legs[MOST_NEW_CORNERS + 2]; /* ending at each of the new path's corners */
} change;

static void commit(stretch *part, const change *move, double added_time) {
    vertex_list *vertices = &part->vertices;
    for (size_t i = move->first; i < move->last; i++) stretch_unsweep(part, leg_to(part, i + 1));
    size_t old_legs = move->last - move->first, new_legs = move->new.legs;
    bool fresh = vertices->items[move->first].fresh || vertices->items[move->last].fresh ||
                 vertices->items[(move->first + move->last) / 2].fresh;
    bool last_is_fresh = vertices->items[move->last].fresh;
    RESERVE(vertices, vertices->count + new_legs);
    vertex *first = &vertices->items[move->first];
    if (new_legs != old_legs)
        memmove(first + new_legs + 1, first + old_legs + 1,
                (vertices->count - move->last - 1) * sizeof(vertex));
    vertices->count = vertices->count + new_legs - old_legs;
    first->at = move->legs[0].at;
    for (size_t i = 1; i <= new_legs; i++) {
        first[i] = move->legs[i];
        first[i].fresh = i < new_legs ? fresh : last_is_fresh;
        stretch_sweep(part, leg_to(part, move->first + i));
    }
    part->value -= added_time;
    part->spare_time -= added_time;
}

static bool describe(const stretch *part, size_t from, size_t to, const point *corners,
                     size_t count, change *move) {
    const vertex *vertices = part->vertices.items;
    bool at_start = from == 0, at_end = to == part->vertices.count;
    if ((at_start && !part->free_start) || (at_end && !part->free_end)) return false;
    size_t size = 0;
    move->first = from - !at_start;
    move->last = to - at_end;
    if (!at_start) move->new.at[size++] = vertices[move->first].at;
    for (size_t i = 0; i < count; i++) move->new.at[size++] = corners[i];
    if (!at_end) move->new.at[size++] = vertices[move->last].at;
    if (size == 0 || (size == 1 && at_start == at_end) ||
        part->vertices.count + count < to - from + 2)
        return false;
    move->new.legs = size - 1;
    move->legs[0].at = move->new.at[0];
    for (size_t i = 1; i < size; i++) {
        move->legs[i] = vertex_between(part, move->new.at[i - 1], move->new.at[i]);
        if (move->legs[i].length < greater(SHORTEST_NEW_LEG * part->floor->spacing, SHORTEST_LEG))
            return false;
    }
    move->old.legs = move->last - move->first;
    for (size_t i = 0; i <= move->old.legs; i++) move->old.at[i] = vertices[move->first + i].at;
    return true;
}

static double added_time_of(const stretch *part, const change *move) {
    const vertex *vertices = part->vertices.items;
    double before = move->first > 0 ? vertices[move->first].heading : part->heading_before;
    double after = move->last + 1 < part->vertices.count ? vertices[move->last + 1].heading
                                                         : part->heading_after;
    return legs_time(part, move->legs + 1, move->new.legs, before, after) -
           legs_time(part, vertices + move->first + 1, move->old.legs, before, after);
}

verdict try_corners(stretch *part, size_t from, size_t to, const point *corners, size_t count) {
    if (!part->is_plain) return try_places(part, from, to, corners, count);
    change move;
    if (!describe(part, from, to, corners, count, &move)) return CHANGE_WORSE;
    double added_time = added_time_of(part, &move);
    if (added_time > part->spare_time) return CHANGE_WORSE;
    path *old = &move.old, *new = &move.new;
    if (old->legs > 0 && new->legs > 0) {
        const vertex *old_legs = &part->vertices.items[move.first];
        trim_shared(&old->at[0], &old_legs[1], &new->at[0], &move.legs[1], 1);
        if (old->legs > 1 && new->legs > 1)
            trim_shared(&old->at[old->legs], &old_legs[old->legs], &new->at[new->legs],
                        &move.legs[new->legs], -1);
    }
    /* Walls cost the most to test, and few changes earn enough to need it. */
    double needed = earnings_needed(part, added_time),
           spare = earnings(part, old, new, needed) - needed;
    if (spare < 0) return CHANGE_WORSE;
    for (size_t i = 0; i < new->legs; i++)
        if (!floor_clear(part->floor, new->at[i], new->at[i + 1])) return CHANGE_BLOCKED;
    if (added_crossings_time(part, move.first, move.last, move.legs, move.new.legs + 1) > spare)
        return CHANGE_WORSE;
    commit(part, &move, added_time);
    return CHANGE_MADE;
}
