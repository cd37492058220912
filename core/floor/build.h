/* From a map and a request to the model of a floor. */
#ifndef OARP_CORE_BUILD_H
#define OARP_CORE_BUILD_H

#include "core/floor/model.h"

floor_model *floor_model_build(arena *memory, const oarp_floor *map, const plan_request *request);

/* The same floor, with only a part of it to sweep. */
floor_model *floor_model_within(arena *memory, const floor_model *whole, oarp_shape area,
                                const sweep_settings *sweep, plan_method method);

/* The side of a tile of coverage, at most: the spacing, unless the floor is vast. */
double floor_tile_side(const floor_model *floor);

/* Whether passes are so many and so long that their turns hardly count. Such a floor is planned
 * in stripes, and measured on coarse tiles, so that work follows its outline and not its area. */
static inline bool floor_is_vast(const floor_model *floor) {
    return floor_tile_side(floor) > floor->spacing;
}

#endif
