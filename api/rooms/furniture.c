#include "api/rooms/stages.h"

/* Metres. What stands free and is shorter than this is a table, a bed or a pillar. */
static const double LONGEST_FURNITURE = 2.6;

/* Metres. But the wall between two doors stands free too. It is thinner than a shelf is deep, and
 * longer than a chair is wide. */
static const double THICKEST_WALL = 0.35, SHORTEST_WALL = 0.6;
/* Length over thickness. A square pillar has 2. */
static const double SLENDER = 2.5;
/* Metres. A rack or a hedge is of any length, but thicker than an inner wall. */
static const double THINNEST_RACK = 0.55;
/* It also fills this share of its rectangle, which a wall with cupboards along it does not. */
static const double SOLID = 0.85;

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
    point size = size_of(grid, count);
    double length = size.x, width = size.y;
    if (length > LONGEST_FURNITURE)
        return width >= THINNEST_RACK && width <= LONGEST_FURNITURE &&
               count * grid->side * grid->side >= SOLID * length * width;
    double thickness = thickness_of(grid, count);
    return thickness > THICKEST_WALL || length < greater(SLENDER * thickness, SHORTEST_WALL);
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
