/* The paper's grid of cells. */
#ifndef OARP_CORE_GRID_H
#define OARP_CORE_GRID_H

#include "core/floor/model.h"

typedef enum { HORIZONTAL, VERTICAL } orientation;

#define NO_CELL UINT32_MAX

typedef struct {
    int32_t column, row;
    uint32_t before[2], after[2]; /* the neighbours in each orientation, or NO_CELL */
} grid_cell;

/* Cells are in rows from the bottom, and from the left within a row. */
typedef struct {
    axes frame; /* the sweep frame in the floor; its origin is the corner of column 0, row 0 */
    double side;
    grid_cell *cells;
    size_t count;
} grid;

/* Keeps the cells that are more than half target. `offset` moves the grid down and left from the
 * corner of the floor's bounding box. Cells with a wall between them are not neighbours. */
grid grid_lay(arena *memory, const floor_model *floor, double angle, point offset);

/* The grid without the cells that are not `kept`. */
grid grid_subset(arena *memory, const grid *whole, const bool *kept);

/* The cell that holds a point of the floor, or NO_CELL. */
uint32_t cell_at(const grid *cells, point at);

static inline point cell_centre(const grid *cells, size_t index) {
    const grid_cell *cell = &cells->cells[index];
    return out_of_axes(cells->frame,
                       scaled((point){cell->column + 0.5, cell->row + 0.5}, cells->side));
}

#endif
