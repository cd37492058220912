/* The partition of a grid into the fewest ranks. */
#ifndef OARP_CORE_PARTITION_H
#define OARP_CORE_PARTITION_H

#include "core/partition/grid.h"

typedef struct {
    uint32_t first, last; /* cells */
    uint32_t length;
    orientation axis;
} rank;

typedef struct {
    grid grid;
    LIST(rank) ranks;
    uint32_t *rank_of_cell;
} partition;

typedef LIST(partition) partition_list;

static inline point rank_direction(const partition *cut, const rank *run) {
    return run->axis == HORIZONTAL ? cut->grid.frame.axis : left_of(cut->grid.frame.axis);
}

/* From the centre of its first cell to that of its last, and never quite of no length. */
static inline segment rank_line(const partition *cut, const rank *run) {
    point tip = scaled(rank_direction(cut, run), run->length == 1 ? cut->grid.side / 32 : 0);
    return (segment){minus(cell_centre(&cut->grid, run->first), tip),
                     plus(cell_centre(&cut->grid, run->last), tip)};
}

partition partition_grid(arena *memory, const grid *cells, plan_solver solver);

#endif
