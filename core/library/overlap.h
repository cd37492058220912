/* Finds and merges polygons that overlap. The planner would take the floor in both for floor in
 * neither. */
#ifndef OARP_CORE_OVERLAP_H
#define OARP_CORE_OVERLAP_H

#include "core/base/arena.h"

/* Polygons may touch. If they overlap, `where` is near the place. */
bool polygons_overlap(arena *memory, oarp_shape shape, point *where);

/* The polygons of the first, and those of the second that it lacks. It borrows their points. */
oarp_shape shapes_joined(arena *memory, oarp_shape first, oarp_shape second);

/* Polygons that overlap become one, which is a few millimetres larger all round. */
oarp_shape shape_merged(arena *memory, oarp_shape shape);

bool same_shape(oarp_shape a, oarp_shape b);

#endif
