#include "core/partition/partition.h"

#include "core/partition/solvers.h"

partition partition_grid(arena *memory, const grid *cells, plan_solver solver) {
    partition cut = {*cells, {.memory = memory}, NEW(memory, uint32_t, cells->count)};
    RESERVE(&cut.ranks, 1);
    if (cells->count == 0) return cut;
    arena *scratch = arena_open(memory);
    uint8_t *orientations = NEW(scratch, uint8_t, cells->count);
    (solver == SOLVER_GLPK ? orient_by_linear_program : orient_by_matching)(scratch, cells,
                                                                            orientations);
    for (uint32_t i = 0; i < cells->count; i++) {
        orientation axis = orientations[i];
        uint32_t before = cells->cells[i].before[axis];
        if (before != NO_CELL && orientations[before] == axis) {
            cut.rank_of_cell[i] = cut.rank_of_cell[before];
        } else {
            cut.rank_of_cell[i] = (uint32_t)cut.ranks.count;
            PUSH(&cut.ranks, (rank){.first = i, .axis = axis});
        }
        cut.ranks.items[cut.rank_of_cell[i]].last = i;
        cut.ranks.items[cut.rank_of_cell[i]].length++;
    }
    arena_close(scratch);
    return cut;
}
