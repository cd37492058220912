#include "api/rooms/grid.h"

/* Cells. A line that only runs along a cell's side, or touches its corner, is not in it. */
static const double GRAZE = 1e-6;

double free_run(const room_grid *grid, point from, point direction, double most) {
    const cell_kind clear = {CELL_OPEN, CELL_CUT};
    double run = 0;
    while (run < most && cell_is(grid, cell_holding(grid, stepped(from, direction, run)), clear))
        run += 0.5;
    return run;
}

void cells_clear(room_grid *grid, cell_flags flags) {
    for (int32_t cell = 0; cell < grid->count; cell++) grid->flags[cell] &= ~flags;
}

int32_t cells_gather(room_grid *grid, int32_t first, cell_kind kind, int neighbours) {
    kind.without |= CELL_SEEN | CELL_RIM;
    if (!cell_is(grid, first, kind)) return 0;
    int32_t count = 0;
    grid->flags[first] |= CELL_SEEN;
    grid->queue[count++] = first;
    for (int32_t head = 0; head < count; head++)
        for (int way = 0; way < neighbours; way++) {
            int32_t next = grid->queue[head] + grid->steps[way];
            if (!cell_is(grid, next, kind)) continue;
            grid->flags[next] |= CELL_SEEN;
            grid->queue[count++] = next;
        }
    return count;
}

double gathered_area(const room_grid *grid, int32_t count, cell_flags flag) {
    int32_t cells = 0;
    for (int32_t i = 0; i < count; i++) cells += (grid->flags[grid->queue[i]] & flag) != 0;
    return cells * grid->side * grid->side;
}

void gathered_give(room_grid *grid, int32_t count, int32_t room) {
    for (int32_t i = 0; i < count; i++) grid->room[grid->queue[i]] = room;
}

/* Whether the room of `cell` has a cell on either side of this diagonal step. */
static bool flanked(const room_grid *grid, int32_t cell, int way) {
    const int32_t *room = grid->room + cell;
    return room[grid->steps[way % 4]] == *room || room[grid->steps[(way + 1) % 4]] == *room;
}

/* Diagonal steps keep a room's corners square. */
void cells_share_out(room_grid *grid, cell_kind kind) {
    kind.without |= CELL_RIM;
    int32_t count = 0;
    for (int32_t cell = 0; cell < grid->count; cell++)
        if (grid->room[cell] > 0) grid->queue[count++] = cell;
    for (int32_t head = 0; head < count; head++)
        for (int way = 0; way < 8; way++) {
            int32_t cell = grid->queue[head], next = cell + grid->steps[way];
            if (grid->room[next] || !cell_is(grid, next, kind)) continue;
            if (way >= 4 && !flanked(grid, cell, way)) continue;
            grid->room[next] = grid->room[cell];
            grid->queue[count++] = next;
        }
}

bool cells_along(room_grid *grid, segment line, bool (*visit)(room_grid *, int32_t cell, void *),
                 void *context) {
    int32_t top = index_within(greater(line.from.y, line.to.y), grid->rows - 1);
    for (int32_t row = index_within(lesser(line.from.y, line.to.y), top); row <= top; row++) {
        interval across = segment_within_band(line, row + GRAZE, row + 1 - GRAZE);
        if (across.from > across.to) continue;
        int32_t first = index_within(across.from + GRAZE, grid->columns - 1);
        int32_t last = index_within(across.to - GRAZE, grid->columns - 1);
        for (int32_t column = first; column <= last; column++)
            if (!visit(grid, row * grid->columns + column, context)) return false;
    }
    return true;
}

static bool mark_cell(room_grid *grid, int32_t cell, void *change) {
    const cell_kind *wanted = change;
    grid->flags[cell] = (grid->flags[cell] | wanted->with) & ~wanted->without;
    return true;
}

void cells_mark(room_grid *grid, segment line, cell_flags set, cell_flags clear) {
    cells_along(grid, line, mark_cell, &(cell_kind){set, clear});
}
