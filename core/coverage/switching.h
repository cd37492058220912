/* Where along its routes a robot has the tool on. */
#ifndef OARP_CORE_SWITCHING_H
#define OARP_CORE_SWITCHING_H

#include "core/coverage/audit.h"

/* Makes each leg a transit if the routes lose nothing without it, and else a pass. Legs at a dock,
 * stripes and loops along the walls stay as they are. A tool that is spared, as a sprayer is, is
 * also off where it would gain next to nothing. */
void label_legs(arena *memory, coverage *swept, route_list *routes, bool spares_tool);

/* Cuts out, as transits, the parts of the legs where the tool must be off. */
void cut_out_idle_parts(arena *memory, const floor_model *floor, route *trip);

#endif
