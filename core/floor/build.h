/* From a map and a request to the model of a floor. */
#ifndef OARP_CORE_BUILD_H
#define OARP_CORE_BUILD_H

#include "core/floor/model.h"

floor_model *floor_model_build(arena *memory, const oarp_floor *map, const plan_request *request);

/* The same floor, with only a part of it to sweep. */
floor_model *floor_model_within(arena *memory, const floor_model *whole, oarp_shape area,
                                const sweep_settings *sweep, plan_method method);

#endif
