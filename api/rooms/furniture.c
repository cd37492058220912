#include "api/rooms/stages.h"

/* Metres. What stands free and is shorter than this is a table, a bed or a pillar. */
static const double LONGEST_FURNITURE = 2.6;

/* Metres. But the wall between two doors stands free too. It is thinner than a shelf is deep, and
 * longer than a chair is wide. */
static const double THICKEST_WALL = 0.35, SHORTEST_WALL = 0.6;
/* Length over thickness. A round pillar has 2, and a square one 2.8. */
static const double SLENDER = 3;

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

/* Twice the area over the perimeter, which serves for a T or an L as for a straight piece. */
static double thickness_of(const room_grid *grid, int32_t count) {
    double perimeter = 0;
    for (int32_t i = 0; i < count; i++)
        for (int way = 0; way < 8; way++)
            if (grid->flags[grid->queue[i] + grid->steps[way]] & CELL_OPEN)
                perimeter += way < 4 ? PI / 8 : PI / 8 / sqrt(2); /* Crofton's formula */
    return 2 * grid->side * count / perimeter;
}

static bool is_furniture(const room_grid *grid, int32_t count) {
    double length = length_of(grid, count), thickness = thickness_of(grid, count);
    bool wall = thickness <= THICKEST_WALL && length >= greater(SLENDER * thickness, SHORTEST_WALL);
    return length <= LONGEST_FURNITURE && !wall;
}

void furniture_remove(room_grid *grid) {
    const cell_kind solid = {.without = CELL_OPEN};
    int32_t outside = grid->columns + 1;
    cells_gather(grid, outside, solid, 8);
    for (int32_t cell = outside; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, solid, 8);
        if (count == 0 || !is_furniture(grid, count)) continue;
        for (int32_t i = 0; i < count; i++) grid->flags[grid->queue[i]] |= CELL_OPEN;
    }
    cells_clear(grid, CELL_SEEN);
}
