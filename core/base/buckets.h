/* Indices filed under small whole keys, and a square grid of such buckets over the plane. */
#ifndef OARP_CORE_BUCKETS_H
#define OARP_CORE_BUCKETS_H

#include "core/base/arena.h"

/* Bucket k holds members[starts[k]] up to members[starts[k + 1]], in rising order. */
typedef struct {
    uint32_t *starts, *members;
} buckets;

/* Files each index i under keys[i]. */
buckets buckets_fill(arena *memory, const uint32_t *keys, size_t count, size_t bucket_count);

typedef struct {
    point origin;
    double side, per_metre;
    int32_t columns, rows;
} bucket_grid;

/* The side grows if the grid would otherwise have more than about `most` buckets. */
bucket_grid bucket_grid_over(box bounds, double side, size_t most);

static inline int32_t bucket_column(const bucket_grid *grid, double x) {
    return index_within((x - grid->origin.x) * grid->per_metre, grid->columns - 1);
}
static inline int32_t bucket_row(const bucket_grid *grid, double y) {
    return index_within((y - grid->origin.y) * grid->per_metre, grid->rows - 1);
}
static inline uint32_t bucket_at(const bucket_grid *grid, int32_t column, int32_t row) {
    return (uint32_t)row * (uint32_t)grid->columns + (uint32_t)column;
}

typedef struct {
    const point *points;
    size_t count;
    bucket_grid grid;
    buckets filed;
} point_index;

point_index point_index_build(arena *memory, const point *points, size_t count);

/* Replaces `found` with the points within `radius`. */
void points_near(const point_index *index, point at, double radius, index_list *found);

/* Replaces `found` with the `wanted` nearest points, or all there are, nearest first. */
void points_nearest(const point_index *index, point at, size_t wanted, index_list *found);

#endif
