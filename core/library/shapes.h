/* Compares and joins the shapes of requests. */
#ifndef OARP_CORE_SHAPES_H
#define OARP_CORE_SHAPES_H

#include "core/base/arena.h"

/* The polygons of the first, and those of the second that it lacks. It borrows their points. */
oarp_shape shapes_joined(arena *memory, oarp_shape first, oarp_shape second);

bool same_shape(oarp_shape a, oarp_shape b);

/* Follows the name of the field. It takes the metres from polygon_lies_far. */
#define FAR_FROM_MAP                                                                               \
    "has a shape that lies %.0f m from the map, which is further than the map is wide. Check "     \
    "that it is in the map's units and frame"

/* Whether any polygon is further from the map's bounds than their longer side, and how far. */
bool polygon_lies_far(oarp_shape shape, box map, double *metres);

#endif
