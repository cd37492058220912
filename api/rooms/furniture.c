#include "api/rooms/stages.h"

/* Metres. What stands free and is shorter than this is a table, a bed or a pillar. */
static const double LONGEST_FURNITURE = 2.6;

/* Metres. But the wall between two doors stands free too. It is thinner than a shelf is deep. */
static const double THICKEST_SHORT_WALL = 0.35;
/* Metres. A wall is longer than a chair is wide. A rack or a hedge, of any length, is thicker. */
static const double CHAIR_WIDTH = 0.55;
/* Furniture fills this share of its rectangle, even with a ragged edge. Walls that meet do not. */
static const double SOLID = 0.75;

/* In metres: the length and width of the rectangle with the same moments as the gathered cells. */
static point size_of(const room_grid *grid, int32_t count) {
    point first = cell_centre(grid, grid->queue[0]), mean = {0, 0};
    double xx = 0, xy = 0, yy = 0;
    for (int32_t i = 0; i < count; i++) {
        point at = minus(cell_centre(grid, grid->queue[i]), first);
        mean = stepped(mean, at, 1.0 / count);
        xx += at.x * at.x / count;
        xy += at.x * at.y / count;
        yy += at.y * at.y / count;
    }
    xx -= mean.x * mean.x;
    xy -= mean.x * mean.y;
    yy -= mean.y * mean.y;
    double spread = hypot(xx - yy, 2 * xy);
    point size = {sqrt(6 * (xx + yy + spread) + 1), sqrt(6 * (xx + yy - spread) + 1)};
    return scaled(size, grid->side);
}

static bool is_furniture(const room_grid *grid, int32_t count) {
    point size = size_of(grid, count);
    double length = size.x, width = size.y;
    if (length < CHAIR_WIDTH) return true;
    double thinnest = length > LONGEST_FURNITURE ? CHAIR_WIDTH : THICKEST_SHORT_WALL;
    return width > thinnest && width <= LONGEST_FURNITURE &&
           count * grid->side * grid->side >= SOLID * length * width;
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
