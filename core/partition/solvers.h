/* Each solver gives every cell the orientation that makes the fewest ranks. */
#ifndef OARP_CORE_SOLVERS_H
#define OARP_CORE_SOLVERS_H

#include "core/partition/grid.h"

void orient_by_matching(arena *memory, const grid *cells, uint8_t *orientations);
void orient_by_linear_program(arena *memory, const grid *cells, uint8_t *orientations);

#endif
