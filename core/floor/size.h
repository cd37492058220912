/* How large a floor is in cells, and whether that is too large. */
#ifndef OARP_CORE_SIZE_H
#define OARP_CORE_SIZE_H

#include "core/floor/model.h"

/* Fails if the floor has more cells than the host allows. */
void check_floor_size(arena *memory, double area, oarp_shape outline, double spacing,
                      plan_method method);

/* The side of a tile of coverage, at most: the spacing, unless the floor is vast. */
double floor_tile_side(const floor_model *floor);

/* Whether passes are so many and so long that their turns hardly count. Such a floor is planned
 * in stripes, and measured on coarse tiles, so that work follows its outline and not its area. */
static inline bool floor_is_vast(const floor_model *floor) {
    return floor_tile_side(floor) > floor->spacing;
}

#endif
