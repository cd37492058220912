/* Holding trips against their batteries: those that cannot fit, and those that could be fewer. */
#ifndef OARP_CORE_BATTERY_H
#define OARP_CORE_BATTERY_H

#include "core/fleet/deal.h"

/* Fails if a robot cannot get to its dock or its end, or if the deal has none of the legs. */
void check_batteries(arena *memory, const deal_terms *terms, const leg_list *legs,
                     const deal *dealt);

/* Drops the trips that sweep nothing and lead nowhere, and joins those that fit one charge. Needs
 * labelled legs. Returns whether there are now fewer trips. */
bool spare_recharges(arena *memory, const fleet *robots, route_list *trips);

#endif
