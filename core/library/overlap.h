/* Finds polygons that overlap. The planner would take the floor in both for floor in neither. */
#ifndef OARP_CORE_OVERLAP_H
#define OARP_CORE_OVERLAP_H

#include "core/base/arena.h"

/* Polygons may touch. If they overlap, `where` is near the place. */
bool polygons_overlap(arena *memory, oarp_shape shape, point *where);

#endif
