/* Choosing among the polygons of a floor. Fields may lie many kilometres apart, and only those that
 * a robot is in are laid on a lattice. */
#ifndef OARP_CORE_PIECES_H
#define OARP_CORE_PIECES_H

#include "core/base/arena.h"

typedef LIST(oarp_shape) shape_list;

/* Each outline with its holes. */
shape_list shape_polygons(arena *memory, oarp_shape shape);

/* The polygons whose entry in `chosen` equals `wanted`, as one shape. */
oarp_shape polygons_joined(arena *memory, const shape_list *polygons, const bool *chosen,
                           bool wanted);

/* Axes along the shape's longest edge, with the shape `margin` inside their first quadrant. */
axes shape_axes(oarp_shape shape, double margin);

#endif
