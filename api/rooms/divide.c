/* From cuts to rooms. Each room also takes its half of the walls round it, where an outline can run
 * straight whatever the floor's edge does. */
#include <stdlib.h>

#include "api/rooms/stages.h"

/* Square metres. The smallest lavatory; less is a cupboard, or a corner behind furniture. */
static const double SMALLEST_ROOM = 1.2;
/* Square metres. A smaller solid among rooms is a cupboard or a shaft, and no outline avoids it. */
static const double SMALLEST_COURTYARD = 10;
/* Metres. Nor does an outline go into a recess that is narrower than two cupboards, back to back.
 */
static const double WIDEST_RECESS = 2;

/* Open floor between cuts. */
typedef struct {
    int32_t parent; /* the piece that it has joined, or itself */
    int32_t room;
    double area;
} piece;

static double area_of(const room_grid *grid, int32_t cells) {
    return cells * grid->side * grid->side;
}

static void give_gathered(room_grid *grid, int32_t count, int32_t room) {
    for (int32_t i = 0; i < count; i++) grid->room[grid->queue[i]] = room;
}

/* Numbers the pieces from 1, in place of rooms. Crumbs are left to their neighbours. */
static void find_pieces(room_grid *grid, buffer *pieces) {
    piece found = {0};
    buffer_append(pieces, &found, sizeof found);
    for (int32_t cell = 0; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, (cell_kind){CELL_OPEN, CELL_CUT}, 4);
        if (count <= 8) continue;
        found = (piece){.parent = found.parent + 1, .area = area_of(grid, count)};
        buffer_append(pieces, &found, sizeof found);
        give_gathered(grid, count, found.parent);
    }
    cells_clear(grid, CELL_SEEN);
    cells_share_out(grid, (cell_kind){.with = CELL_OPEN});
}

static piece *whole_of(piece *pieces, int32_t index) {
    while (pieces[index].parent != index)
        index = pieces[index].parent = pieces[pieces[index].parent].parent;
    return &pieces[index];
}

static bool join_if_small(room_grid *grid, int32_t cell, void *pieces) {
    for (int way = 0; way < 4 && grid->room[cell]; way++) {
        int32_t beside = grid->room[cell + grid->steps[way]];
        piece *own = whole_of(pieces, grid->room[cell]), *other = whole_of(pieces, beside);
        if (!beside || own == other || lesser(own->area, other->area) >= SMALLEST_ROOM) continue;
        own->area += other->area;
        other->parent = own->parent;
    }
    return true;
}

/* A piece that is too small joins the one beyond its least likely door. */
static void number_rooms(room_grid *grid, piece *pieces, span cuts) {
    const segment *lines = (const segment *)cuts.data;
    for (size_t i = cuts.size / sizeof *lines; i-- > 0;)
        cells_along(grid, lines[i], join_if_small, pieces);
    for (int32_t cell = 0; cell < grid->count; cell++) {
        piece *whole = whole_of(pieces, grid->room[cell]);
        if (!whole->room && whole->area >= SMALLEST_ROOM) whole->room = ++grid->room_count;
        grid->room[cell] = whole->room;
    }
}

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
static void widen(room_grid *grid, uint8_t from, uint8_t to, int32_t step) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        if (!(grid->flags[cell] & from)) continue;
        bool inner = grid->flags[cell - step] & from && grid->flags[cell + step] & from;
        int32_t reach = inner ? 0 : grid->margin;
        for (int32_t i = -reach; i <= reach; i++) grid->flags[cell + i * step] |= to;
    }
}

/* Floor that no room has reached makes a room of its own, unless it is a speck. */
static void add_outliers(room_grid *grid) {
    double least = grid->room_count ? SMALLEST_ROOM : 0;
    for (int32_t cell = 0; cell < grid->count; cell++) {
        if (grid->room[cell]) continue;
        int32_t count = cells_gather(grid, cell, (cell_kind){.with = CELL_NEAR}, 4), floor = 0;
        for (int32_t i = 0; i < count; i++) floor += grid->flags[grid->queue[i]] & CELL_FLOOR;
        if (area_of(grid, floor) > least)
            give_gathered(grid, count, ++grid->room_count);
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
        if (!grid->room[first + i * step]) continue;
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

static void fill_solids(room_grid *grid) {
    const cell_kind solid = {.without = CELL_NEAR};
    int32_t outside = grid->columns + 1;
    cells_gather(grid, outside, solid, 8);
    for (int32_t cell = outside; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, solid, 8);
        if (area_of(grid, count) < SMALLEST_COURTYARD || gathered_touch_one_room(grid, count))
            for (int32_t i = 0; i < count; i++) grid->flags[grid->queue[i]] |= CELL_NEAR;
    }
    cells_clear(grid, CELL_SEEN);
    cells_share_out(grid, (cell_kind){.with = CELL_NEAR});
}

static void share_walls(room_grid *grid) {
    widen(grid, CELL_FLOOR | CELL_OPEN, CELL_SEEN, 1);
    widen(grid, CELL_SEEN, CELL_NEAR, grid->columns);
    cells_clear(grid, CELL_SEEN);
    cells_share_out(grid, (cell_kind){.with = CELL_NEAR});
    add_outliers(grid);
    fill_recesses(grid);
    fill_solids(grid);
}

bool rooms_divide(room_grid *grid, span cuts) {
    buffer pieces = {0};
    find_pieces(grid, &pieces);
    bool found = !pieces.failed;
    if (found) number_rooms(grid, (piece *)pieces.data, cuts);
    buffer_free(&pieces);
    if (!found) return false;
    cells_share_out(grid, (cell_kind){.with = CELL_FLOOR});
    fix_floor(grid);
    share_walls(grid);
    return true;
}
