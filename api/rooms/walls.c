/* Each room takes its half of the walls round it. There an outline can run straight, whatever the
 * floor's edge does. */
#include "api/rooms/stages.h"

/* Metres. An outline does not go into a recess narrower than this: two desks, back to back. */
static const double WIDEST_RECESS = 2;
/* Square metres. A smaller solid among rooms is a shaft or a block of cupboards, and is shared. */
static const double SMALLEST_COURTYARD = 10;
/* The share of the floor that may be left out, if it is all in specks far from any room. */
static const double MOST_SPECKS = 0.005;

/* Where two rooms' floors share a cell's side or corner, no straight line could part them. */
static void fix_floor(room_grid *grid) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        int32_t room = grid->room[cell];
        bool fixed = room && cell_is(grid, cell, (cell_kind){CELL_FLOOR, CELL_DOORWAY});
        for (int way = 0; way < 8 && fixed; way++) {
            int32_t beside = grid->room[cell + grid->steps[way]];
            fixed = !beside || beside == room;
        }
        if (fixed) grid->flags[cell] |= CELL_FIXED;
    }
}

/* Gives `to` to all within the margin of a cell with `from`, along rows or along columns. */
static void widen(room_grid *grid, cell_flags from, cell_flags to, int32_t step) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        if (!(grid->flags[cell] & from)) continue;
        bool inner = grid->flags[cell - step] & from && grid->flags[cell + step] & from;
        int32_t reach = inner ? 0 : grid->margin;
        for (int32_t i = -reach; i <= reach; i++) grid->flags[cell + i * step] |= to;
    }
}

/* Whether the floor that no room has reached is only the noise of a scan. */
static bool rest_is_noise(const room_grid *grid) {
    double floor = 0, rest = 0;
    for (int32_t cell = 0; cell < grid->count; cell++) {
        floor += grid->flags[cell] & CELL_FLOOR;
        if (!grid->room[cell]) rest += grid->flags[cell] & CELL_FLOOR;
    }
    return rest < MOST_SPECKS * floor;
}

/* Floor that is too narrow for a room, and far from any, makes a room all the same. */
static void add_outliers(room_grid *grid) {
    double least = grid->room_count == 0 ? 0 : rest_is_noise(grid) ? LARGEST_SPECK : SMALLEST_ROOM;
    for (int32_t cell = 0; cell < grid->count; cell++) {
        if (grid->room[cell]) continue;
        int32_t count = cells_gather(grid, cell, (cell_kind){.with = CELL_NEAR}, 4);
        if (gathered_area(grid, count, CELL_FLOOR) > least)
            gathered_give(grid, count, ++grid->room_count);
        else
            for (int32_t i = 0; i < count; i++) grid->flags[grid->queue[i]] &= ~CELL_NEAR;
    }
    cells_clear(grid, CELL_SEEN);
}

static bool gathered_touch_one_room(const room_grid *grid, int32_t count) {
    int32_t only = 0;
    for (int32_t i = 0; i < count; i++)
        for (int way = 0; way < 4; way++) {
            int32_t room = grid->room[grid->queue[i] + grid->steps[way]];
            if (room && only && room != only) return false;
            if (room) only = room;
        }
    return true;
}

/* Takes in the short gaps of a row or a column. */
static void bridge_gaps(room_grid *grid, int32_t first, int32_t step, int32_t length) {
    for (int32_t i = 0, last = 0; i < length; i++) {
        if (!(grid->flags[first + i * step] & CELL_NEAR)) continue;
        if (last && (i - last) * grid->side <= WIDEST_RECESS)
            while (++last < i) grid->flags[first + last * step] |= CELL_NEAR;
        last = i;
    }
}

static void fill_recesses(room_grid *grid) {
    for (int32_t row = 0; row < grid->rows; row++)
        bridge_gaps(grid, row * grid->columns, 1, grid->columns);
    for (int32_t column = 0; column < grid->columns; column++)
        bridge_gaps(grid, column, grid->columns, grid->rows);
}

/* A room needs no hole for a pillar or a courtyard. */
static void fill_solids(room_grid *grid) {
    const cell_kind solid = {.without = CELL_NEAR};
    int32_t outside = grid->columns + 1;
    cells_gather(grid, outside, solid, 8);
    for (int32_t cell = outside; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, solid, 8);
        if (count * grid->side * grid->side < SMALLEST_COURTYARD ||
            gathered_touch_one_room(grid, count))
            for (int32_t i = 0; i < count; i++) grid->flags[grid->queue[i]] |= CELL_NEAR;
    }
    cells_clear(grid, CELL_SEEN);
    cells_share_out(grid, (cell_kind){.with = CELL_NEAR});
}

void walls_share(room_grid *grid) {
    fix_floor(grid);
    widen(grid, CELL_FLOOR | CELL_OPEN, CELL_SEEN, 1);
    widen(grid, CELL_SEEN, CELL_NEAR, grid->columns);
    cells_clear(grid, CELL_SEEN);
    fill_recesses(grid);
    cells_share_out(grid, (cell_kind){.with = CELL_NEAR});
    add_outliers(grid);
    fill_solids(grid);
}
