#include "api/rooms/stages.h"

/* Metres. What stands free and is shorter than this is a table, a bed or a pillar. */
static const double LONGEST_FURNITURE = 2.6;

/* The greatest extent of the cells in the queue, taken in enough directions to be within 2%. */
static double length_of(const room_grid *grid, int32_t count) {
    enum { DIRECTIONS = 8 };
    double length = 0;
    for (int i = 0; i < DIRECTIONS && count > 1; i++) {
        point direction = direction_at(i * PI / DIRECTIONS);
        interval extent = empty_interval();
        for (int32_t j = 0; j < count; j++) {
            double along = dot(cell_centre(grid, grid->queue[j]), direction);
            extent = interval_hull(extent, (interval){along, along});
        }
        length = greater(length, extent.to - extent.from);
    }
    return (length + 1) * grid->side;
}

void furniture_remove(room_grid *grid) {
    const cell_kind solid = {.without = CELL_OPEN};
    int32_t outside = grid->columns + 1;
    cells_gather(grid, outside, solid, 8);
    for (int32_t cell = outside; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, solid, 8);
        if (count == 0 || length_of(grid, count) > LONGEST_FURNITURE) continue;
        for (int32_t i = 0; i < count; i++) grid->flags[grid->queue[i]] |= CELL_OPEN;
    }
    cells_clear(grid, CELL_SEEN);
}
