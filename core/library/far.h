/* Finds a keep-out that is in other units or another frame, and so guards nothing. */
#ifndef OARP_CORE_FAR_H
#define OARP_CORE_FAR_H

#include "core/base/geometry.h"

/* Follows the name of the field. It takes the metres from polygon_lies_far. */
#define FAR_FROM_MAP                                                                               \
    "has a shape that lies %.0f m from the map, which is further than the map is wide. Check "     \
    "that it is in the map's units and frame"

/* Whether any polygon is further from the map's bounds than their longer side, and how far. */
bool polygon_lies_far(oarp_shape shape, box map, double *metres);

#endif
