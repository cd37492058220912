#include "core/floor/walls.h"

#include <string.h>

enum { MOST_BUCKETS = 1 << 22 };

/* Visits the rows of buckets that come within `radius` of a line. */
typedef struct {
    const bucket_grid *grid;
    int32_t row, last_row;
    interval extent; /* of the line in x, with the radius */
    double x, step, half_width;
} row_walk;

static inline row_walk walk_rows(const bucket_grid *grid, segment line, double radius) {
    point a = line.from, b = line.to;
    row_walk walk = {.grid = grid,
                     .row = bucket_row(grid, lesser(a.y, b.y) - radius),
                     .last_row = bucket_row(grid, greater(a.y, b.y) + radius),
                     .extent = {lesser(a.x, b.x) - radius, greater(a.x, b.x) + radius},
                     .half_width = INFINITY};
    if (fabs(b.y - a.y) > TOUCHING) {
        double slope = (b.x - a.x) / (b.y - a.y);
        walk.x = a.x + slope * (grid->origin.y + (walk.row + 0.5) * grid->side - a.y);
        walk.step = slope * grid->side;
        walk.half_width = fabs(slope) * (grid->side / 2 + radius) + radius + TOUCHING;
    }
    return walk;
}

/* Gives the next row's buckets, from `first` up to but not including `end`. */
static inline bool next_row(row_walk *walk, uint32_t *first, uint32_t *end) {
    if (walk->row > walk->last_row) return false;
    double left = greater(walk->x - walk->half_width, walk->extent.from);
    double right = lesser(walk->x + walk->half_width, walk->extent.to);
    *first = bucket_at(walk->grid, bucket_column(walk->grid, left), walk->row);
    *end = bucket_at(walk->grid, bucket_column(walk->grid, right) + 1, walk->row);
    walk->row++;
    walk->x += walk->step;
    return true;
}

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

/* Visits the walls that may come within `radius` of a line, in the line's own axes. */
typedef struct {
    const wall_index *walls;
    row_walk rows;
    uint32_t next, end;
    axes own;
    double length, radius;
} wall_walk;

static inline wall_walk walk_walls(const wall_index *walls, segment line, double radius) {
    return (wall_walk){.walls = walls,
                       .rows = walk_rows(&walls->grid, line, radius),
                       .own = {line.from, direction_to(line.from, line.to)},
                       .length = distance(line.from, line.to),
                       .radius = radius};
}

static inline bool next_wall(wall_walk *walk, segment *wall) {
    for (;;) {
        while (walk->next >= walk->end) {
            uint32_t first, end;
            if (!next_row(&walk->rows, &first, &end)) return false;
            walk->next = walk->walls->starts[first];
            walk->end = walk->walls->starts[end];
        }
        segment filed = walk->walls->filed[walk->next++];
        point a = minus(filed.from, walk->own.origin), b = minus(filed.to, walk->own.origin);
        double from_y = cross(walk->own.axis, a), to_y = cross(walk->own.axis, b);
        if (greater(lesser(from_y, to_y), -greater(from_y, to_y)) >= walk->radius) continue;
        *wall = (segment){{dot(walk->own.axis, a), from_y}, {dot(walk->own.axis, b), to_y}};
        if (greater(wall->from.x, wall->to.x) > -walk->radius &&
            lesser(wall->from.x, wall->to.x) < walk->length + walk->radius)
            return true;
    }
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
