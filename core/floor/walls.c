#include "core/floor/walls.h"

#include <string.h>

enum { MOST_BUCKETS = 1 << 22 };

wall_index wall_index_build(arena *memory, const segment_list *walls, box bounds, double side) {
    wall_index index = {.grid = bucket_grid_over(bounds, side, MOST_BUCKETS)};
    arena *scratch = arena_open(memory);
    index_list keys = {.memory = scratch}, owners = {.memory = scratch};
    for (size_t i = 0; i < walls->count; i++) {
        segment wall = walls->items[i];
        interval within = segment_within_band(wall, bounds.low.y, bounds.high.y);
        if (within.to < bounds.low.x || within.from > bounds.high.x) continue;
        row_walk walk = walk_rows(&index.grid, wall, 0);
        for (uint32_t bucket, end; next_row(&walk, &bucket, &end);) {
            for (; bucket < end; bucket++) {
                PUSH(&keys, bucket);
                PUSH(&owners, (uint32_t)i);
            }
        }
    }
    size_t bucket_count = bucket_at(&index.grid, 0, index.grid.rows);
    buckets filed = buckets_fill(scratch, keys.items, keys.count, bucket_count);
    index.starts = arena_copy(memory, filed.starts, bucket_count + 1, sizeof *filed.starts);
    index.filed = NEW(memory, segment, keys.count);
    for (size_t i = 0; i < keys.count; i++)
        index.filed[i] = walls->items[owners.items[filed.members[i]]];
    arena_close(scratch);
    return index;
}

static bool disc_touches(segment wall, point centre, double radius) {
    return squared_distance(nearest_on_segment(wall, centre), centre) < radius * radius;
}

bool walls_clear(const wall_index *walls, segment leg, double radius) {
    wall_walk walk = walk_walls(walls, leg, radius);
    for (segment wall; next_wall(&walk, &wall);) {
        interval beside = segment_within_band(wall, -radius, radius);
        if (beside.to >= 0 && beside.from <= walk.length) return false;
        if (disc_touches(wall, (point){beside.to < 0 ? 0 : walk.length, 0}, radius)) return false;
    }
    return true;
}

/* Takes `blocked` out of a list of intervals that are in order and apart. */
static void cut_out(interval_list *gaps, interval blocked) {
    size_t first = 0, end = gaps->count;
    while (first < end) {
        size_t middle = (first + end) / 2;
        if (gaps->items[middle].to <= blocked.from)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < gaps->count && gaps->items[end].from < blocked.to) end++;
    if (first == end) return;
    interval before = {gaps->items[first].from, blocked.from};
    interval after = {blocked.to, gaps->items[end - 1].to};
    size_t kept = (size_t)(before.from < before.to) + (after.from < after.to);
    RESERVE(gaps, gaps->count + 1);
    if (first + kept != end)
        memmove(gaps->items + first + kept, gaps->items + end,
                (gaps->count - end) * sizeof *gaps->items);
    gaps->count = gaps->count + first + kept - end;
    if (before.from < before.to) gaps->items[first++] = before;
    if (after.from < after.to) gaps->items[first] = after;
}

static inline interval blocked_by(segment wall, probe_shape shape, double radius) {
    if (shape == PROBE_DISC) return axis_within_capsule(wall, radius);
    interval beside = segment_within_band(wall, -radius, radius);
    return (interval){beside.from - radius, beside.to + radius};
}

void walls_gaps(const wall_index *walls, segment line, probe_shape shape, double radius,
                interval_list *gaps) {
    wall_walk walk = walk_walls(walls, line, shape == PROBE_SQUARE ? radius * sqrt(2) : radius);
    walk.radius = radius;
    gaps->count = 0;
    PUSH(gaps, (interval){0, walk.length});
    /* Walls come in clusters, so most only lengthen what the one before blocked. */
    interval cluster = empty_interval();
    for (segment wall; gaps->count > 0 && next_wall(&walk, &wall);) {
        interval blocked = blocked_by(wall, shape, radius);
        if (blocked.from >= cluster.to || blocked.to <= cluster.from) {
            cut_out(gaps, cluster);
            cluster = blocked;
        }
        cluster = interval_hull(cluster, blocked);
    }
    cut_out(gaps, cluster);
}

double walls_reach(const wall_index *walls, segment line, double radius) {
    wall_walk walk = walk_walls(walls, line, radius);
    double reach = walk.length;
    for (segment wall; next_wall(&walk, &wall);) {
        if (lesser(wall.from.x, wall.to.x) - radius > reach) continue;
        interval blocked = axis_within_capsule(wall, radius);
        /* A disc that just touches a wall behind it is free to go. */
        if (blocked.from + blocked.to > 0) reach = lesser(reach, greater(blocked.from, 0));
    }
    return reach;
}

double walls_leeway(const wall_index *walls, segment leg, double radius, double wanted) {
    double side = wanted < 0 ? -1 : 1, leeway = fabs(wanted);
    point shift = scaled(left_of(direction_to(leg.from, leg.to)), wanted / 2);
    segment halfway = {plus(leg.from, shift), plus(leg.to, shift)};
    wall_walk walk = walk_walls(walls, halfway, radius + leeway / 2);
    for (segment wall; next_wall(&walk, &wall);) {
        /* With the axes swapped, the leg moves along x from 0. */
        segment ahead = {{side * wall.from.y + fabs(wanted) / 2, wall.from.x},
                         {side * wall.to.y + fabs(wanted) / 2, wall.to.x}};
        interval beside = segment_within_band(ahead, 0, walk.length);
        if (beside.to > 0) leeway = lesser(leeway, beside.from - radius);
        for (int end = 0; end < 2; end++) {
            point tip = {0, end * walk.length};
            if (segment_within_band(ahead, tip.y - radius, tip.y + radius).to <= 0) continue;
            interval blocked = axis_within_capsule(
                (segment){minus(ahead.from, tip), minus(ahead.to, tip)}, radius);
            if (blocked.from + blocked.to > 0) leeway = lesser(leeway, blocked.from);
        }
    }
    return side * greater(leeway, 0);
}
