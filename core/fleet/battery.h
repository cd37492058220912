/* Telling when a battery is too small, and what would do. */
#ifndef OARP_CORE_BATTERY_H
#define OARP_CORE_BATTERY_H

#include "core/fleet/deal.h"

/* Fails if a robot cannot get to its dock or its end, or if the deal has none of the legs. */
void check_batteries(arena *memory, const deal_terms *terms, const leg_list *legs,
                     const deal *dealt);

#endif
