/* Rids a route of legs that are too short for a controller to follow. */
#ifndef OARP_CORE_SHORT_LEGS_H
#define OARP_CORE_SHORT_LEGS_H

#include "core/floor/model.h"
#include "core/machine/route.h"

/* Each leg of under a centimetre is dropped or lengthened, and the few legs round it make up for
 * that. It stays if they have no room to. */
void mend_short_legs(arena *memory, const floor_model *floor, route *trip);

#endif
