/* A pass may also be the way to or from an area or a zone. The tool is off wherever it would work
 * more than one of its widths beyond their boundary. */
#ifndef OARP_CORE_IDLING_H
#define OARP_CORE_IDLING_H

#include "core/floor/boundary.h"
#include "core/machine/route.h"

/* A copy of the corners, in which those parts are transits. */
corner_list idle_outside_area(arena *memory, const floor_model *floor, const corner_list *corners);

#endif
