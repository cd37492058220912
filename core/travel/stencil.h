/* The cells that a body touches on some legs, about the cell whose centre they start from. */
#ifndef OARP_CORE_STENCIL_H
#define OARP_CORE_STENCIL_H

#include "core/base/arena.h"
#include "core/machine/body.h"
#include "core/machine/leg.h"

typedef struct {
    int32_t column, row, length;
} stencil_run;

typedef LIST(stencil_run) stencil;

/* Cells are `side` wide, and the body stays within `extent` of them from the start. */
stencil stencil_of(arena *memory, const machine_body *body, const leg_shape *legs, size_t count,
                   double side, int32_t extent);

#endif
