/* Visits the walls near a line. It is inline, as every test against walls runs through it. */
#ifndef OARP_CORE_WALL_WALK_H
#define OARP_CORE_WALL_WALK_H

#include "core/base/buckets.h"

/* Each bucket holds a copy of every wall that crosses it, so a row of buckets is one slice. */
typedef struct {
    bucket_grid grid;
    uint32_t *starts;
    segment *filed;
} wall_index;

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

/* Visits the walls that may come within `radius` of a line, in the line's own axes. */
typedef struct {
    const wall_index *walls;
    row_walk rows;
    uint32_t next, end;
    axes frame;
    double length, radius;
} wall_walk;

static inline wall_walk walk_walls(const wall_index *walls, segment line, double radius) {
    return (wall_walk){.walls = walls,
                       .rows = walk_rows(&walls->grid, line, radius),
                       .frame = {line.from, direction_to(line.from, line.to)},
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
        point a = minus(filed.from, walk->frame.origin), b = minus(filed.to, walk->frame.origin);
        double from_y = cross(walk->frame.axis, a), to_y = cross(walk->frame.axis, b);
        if (greater(lesser(from_y, to_y), -greater(from_y, to_y)) >= walk->radius) continue;
        *wall = (segment){{dot(walk->frame.axis, a), from_y}, {dot(walk->frame.axis, b), to_y}};
        if (greater(wall->from.x, wall->to.x) > -walk->radius &&
            lesser(wall->from.x, wall->to.x) < walk->length + walk->radius)
            return true;
    }
}

#endif
