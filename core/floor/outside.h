/* The floor of a robot that may leave the map's outlines. */
#ifndef OARP_CORE_OUTSIDE_H
#define OARP_CORE_OUTSIDE_H

#include "core/base/arena.h"
#include "core/request/request.h"

/* A box round the outlines and the robots' places, with room to turn, less the outlines' holes. */
oarp_shape shape_with_outside(arena *memory, oarp_shape outlines, const plan_request *request);

#endif
