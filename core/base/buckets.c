#include "core/base/buckets.h"

buckets buckets_fill(arena *memory, const uint32_t *keys, size_t count, size_t bucket_count) {
    buckets filed = {NEW(memory, uint32_t, bucket_count + 2), NEW(memory, uint32_t, count)};
    for (size_t i = 0; i < count; i++) filed.starts[keys[i] + 2]++;
    for (size_t key = 2; key < bucket_count + 2; key++) filed.starts[key] += filed.starts[key - 1];
    for (size_t i = 0; i < count; i++) filed.members[filed.starts[keys[i] + 1]++] = (uint32_t)i;
    return filed;
}

bucket_grid bucket_grid_over(box bounds, double side, size_t most) {
    point size = minus(bounds.high, bounds.low);
    side = greater(side, sqrt(size.x * size.y / (double)most));
    side = greater(side, greater(size.x, size.y) / (double)most);
    return (bucket_grid){bounds.low, side, 1 / side, (int32_t)(size.x / side) + 1,
                         (int32_t)(size.y / side) + 1};
}

point_index point_index_build(arena *memory, const point *points, size_t count) {
    box bounds = count ? empty_box() : (box){{0, 0}, {0, 0}};
    for (size_t i = 0; i < count; i++) bounds = box_with(bounds, points[i]);
    bucket_grid grid = bucket_grid_over(bounds, SHORTEST_LEG, count + 1);
    arena *scratch = arena_open(memory);
    uint32_t *keys = NEW(scratch, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        keys[i] =
            bucket_at(&grid, bucket_column(&grid, points[i].x), bucket_row(&grid, points[i].y));
    buckets filed = buckets_fill(memory, keys, count, bucket_at(&grid, 0, grid.rows));
    arena_close(scratch);
    return (point_index){points, count, grid, filed};
}

void points_near(const point_index *index, point at, double radius, index_list *found) {
    const bucket_grid *grid = &index->grid;
    int32_t left = bucket_column(grid, at.x - radius), right = bucket_column(grid, at.x + radius);
    int32_t top = bucket_row(grid, at.y + radius);
    found->count = 0;
    for (int32_t row = bucket_row(grid, at.y - radius); row <= top; row++) {
        uint32_t end = index->filed.starts[bucket_at(grid, right + 1, row)];
        for (uint32_t i = index->filed.starts[bucket_at(grid, left, row)]; i < end; i++) {
            uint32_t member = index->filed.members[i];
            if (squared_distance(index->points[member], at) <= radius * radius) PUSH(found, member);
        }
    }
}

void points_nearest(const point_index *index, point at, size_t wanted, index_list *found) {
    if (wanted > index->count) wanted = index->count;
    double radius = index->grid.side;
    do {
        points_near(index, at, radius, found);
        radius *= 1.5;
    } while (found->count < wanted);
    /* An insertion sort that keeps only the first `wanted` in order. */
    uint32_t *items = found->items;
    for (size_t i = 1; i < found->count; i++) {
        uint32_t moved = items[i];
        double gap = squared_distance(index->points[moved], at);
        size_t place = i < wanted ? i : wanted;
        for (; place > 0 && squared_distance(index->points[items[place - 1]], at) > gap; place--)
            items[place] = items[place - 1];
        items[place] = moved;
    }
    found->count = wanted;
}
