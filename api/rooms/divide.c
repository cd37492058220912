/* From cuts to rooms. */
#include "api/rooms/stages.h"

/* Open floor between cuts. */
typedef struct {
    int32_t parent; /* the piece that it has joined, or itself */
    int32_t room;
    double area;
} piece;

/* Numbers the pieces from 1, in place of rooms. The narrow ones go to their neighbours. */
static void find_pieces(room_grid *grid, buffer *pieces) {
    piece found = {0};
    buffer_append(pieces, &found, sizeof found);
    for (int32_t cell = 0; cell < grid->count; cell++) {
        int32_t count = cells_gather(grid, cell, (cell_kind){CELL_OPEN, CELL_CUT}, 4);
        if (gathered_area(grid, count, CELL_WIDE) == 0) continue;
        found = (piece){.parent = found.parent + 1, .area = gathered_area(grid, count, CELL_OPEN)};
        buffer_append(pieces, &found, sizeof found);
        gathered_give(grid, count, found.parent);
    }
    cells_clear(grid, CELL_SEEN);
    cells_share_out(grid, (cell_kind){.with = CELL_OPEN});
}

static piece *whole_of(piece *pieces, int32_t index) {
    while (pieces[index].parent != index)
        index = pieces[index].parent = pieces[pieces[index].parent].parent;
    return &pieces[index];
}

typedef struct {
    piece *pieces;
    double least_area;
} joining;

static bool join_if_small(room_grid *grid, int32_t cell, void *context) {
    const joining *rule = context;
    for (int way = 0; way < 4 && grid->room[cell]; way++) {
        int32_t beside = grid->room[cell + grid->steps[way]];
        piece *here = whole_of(rule->pieces, grid->room[cell]),
              *other = whole_of(rule->pieces, beside);
        if (!beside || here == other || lesser(here->area, other->area) >= rule->least_area)
            continue;
        here->area += other->area;
        other->parent = here->parent;
    }
    return true;
}

/* A piece that is too small joins the one beyond its least likely door. So does an alcove, which
 * is less deep than its opening is wide. */
static void join_small_pieces(room_grid *grid, piece *pieces, span cuts) {
    const segment *lines = (const segment *)cuts.data;
    for (size_t i = cuts.size / sizeof *lines; i-- > 0;) {
        double width = distance(lines[i].from, lines[i].to) * grid->side;
        cells_along(grid, lines[i], join_if_small,
                    &(joining){pieces, greater(smallest_room(grid), width * width)});
    }
}

static void number_rooms(room_grid *grid, piece *pieces) {
    for (int32_t cell = 0; cell < grid->count; cell++) {
        piece *whole = whole_of(pieces, grid->room[cell]);
        if (!whole->room && whole->area >= smallest_room(grid)) whole->room = ++grid->room_count;
        grid->room[cell] = whole->room;
    }
}

bool floor_divide(room_grid *grid, span cuts) {
    buffer pieces = {0};
    find_pieces(grid, &pieces);
    bool found = !pieces.failed;
    if (found) {
        join_small_pieces(grid, (piece *)pieces.data, cuts);
        number_rooms(grid, (piece *)pieces.data);
        cells_share_out(grid, (cell_kind){.with = CELL_FLOOR});
    }
    buffer_free(&pieces);
    return found;
}
