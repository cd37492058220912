/* A pass may also be the way to or from `area`, and the tool is off for that part. */
#ifndef OARP_CORE_IDLING_H
#define OARP_CORE_IDLING_H

#include "core/floor/model.h"
#include "core/machine/route.h"

/* Metres. A shorter part of a leg could, once rounded, bend it by enough to count as a turn. */
#define SHORTEST_PART 0.1

/* A copy of the corners, in which those parts are transits. */
corner_list idle_outside_area(arena *memory, const floor_model *floor, const corner_list *corners);

#endif
