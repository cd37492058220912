/* The floor as a grid of bounded size, and the floods that every stage runs over it. */
#ifndef OARP_API_ROOMS_GRID_H
#define OARP_API_ROOMS_GRID_H

#include <stdint.h>

#include "core/base/geometry.h"

/* What is known of a cell. */
typedef uint16_t cell_flags;
enum {
    CELL_FLOOR = 1,    /* some of it is floor */
    CELL_OPEN = 2,     /* all of it is floor, or furniture stands on it */
    CELL_WIDE = 4,     /* in the middle of a space that is wide enough for a room */
    CELL_CUT = 8,      /* on the line across a door */
    CELL_DOORWAY = 16, /* either of two rooms may have it */
    CELL_FIXED = 32,   /* floor that must stay in its room */
    CELL_NEAR = 64,    /* an outline may take it in */
    CELL_RIM = 128,    /* on the edge of the grid, where no flood goes */
    CELL_SEEN = 256    /* by the stage that is running */
};

/* Cell `row * columns + column` is the unit square with its lower left corner at (column, row). */
typedef struct {
    int32_t columns, rows, count;
    double side;      /* of a cell, in metres */
    axes frame;       /* of the grid in the map */
    int32_t margin;   /* how many cells an outline keeps from the floor, where it can */
    int32_t steps[8]; /* to a cell's neighbours: four anticlockwise from east, then the diagonals */
    cell_flags *flags;
    int32_t *room;  /* counted from 1; 0 for none */
    int32_t *queue; /* scratch, with a place for each cell */
    int32_t room_count;
} room_grid;

/* Fails if out of memory. Close the grid either way. */
bool room_grid_open(room_grid *grid, const oarp_floor *floor);
void room_grid_close(room_grid *grid);

/* The cells that have all the flags `with` and none of `without`. */
typedef struct {
    cell_flags with, without;
} cell_kind;

static inline bool cell_is(const room_grid *grid, int32_t cell, cell_kind kind) {
    return (grid->flags[cell] & (kind.with | kind.without)) == kind.with;
}

static inline point cell_centre(const room_grid *grid, int32_t cell) {
    int32_t row = cell / grid->columns;
    return (point){cell % grid->columns + 0.5, row + 0.5};
}

static inline int32_t cell_holding(const room_grid *grid, point at) {
    return index_within(at.y, grid->rows - 1) * grid->columns +
           index_within(at.x, grid->columns - 1);
}

static inline point grid_to_map(const room_grid *grid, point at) {
    return out_of_axes(grid->frame, scaled(at, grid->side));
}

static inline int order_of(double a, double b) { return (a > b) - (a < b); }

/* How many cells there are to the first wall or cut in a direction, up to `most`. */
double free_run(const room_grid *grid, point from, point direction, double most);

void cells_clear(room_grid *grid, cell_flags flags);

/* Puts in the queue the unseen cells of a kind that are joined to `first`, by way of 4 or 8
 * neighbours, and marks them as seen. Returns how many there are: 0 if `first` is not one. */
int32_t cells_gather(room_grid *grid, int32_t first, cell_kind kind, int neighbours);

/* Of the first `count` cells in the queue: the square metres of those with a flag. */
double gathered_area(const room_grid *grid, int32_t count, cell_flags flag);
void gathered_give(room_grid *grid, int32_t count, int32_t room);

/* Gives each cell of a kind that has no room to the room that reaches it first. A room stays
 * joined by its cells' sides. */
void cells_share_out(room_grid *grid, cell_kind kind);

/* Calls `visit` on each cell whose inside the line passes through, until it returns false. */
bool cells_along(room_grid *grid, segment line, bool (*visit)(room_grid *, int32_t cell, void *),
                 void *context);

/* Sets and clears flags along a line. */
void cells_mark(room_grid *grid, segment line, cell_flags set, cell_flags clear);

#endif
