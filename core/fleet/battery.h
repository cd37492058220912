/* Checks trips against their batteries: those that cannot fit, and those that could be fewer. */
#ifndef OARP_CORE_BATTERY_H
#define OARP_CORE_BATTERY_H

#include "core/fleet/trips.h"

/* The first such trip, or NULL. Only one that does no work can be, and it may use the reserve. */
const route *trip_over_battery(const fleet *robots, const route_list *trips);

/* Fails if a robot cannot get to its dock or its end, or if the split has none of the legs. */
void check_batteries(arena *memory, const split_terms *terms, const leg_list *legs,
                     const work_split *result);

/* Estimated seconds of some work at `metres` from the dock, with the drives to recharge. */
double seconds_with_recharges(const robot_state *robot, double seconds, double metres);

/* Drops the trips that sweep nothing and lead nowhere, and joins those that fit one charge. Needs
 * labelled legs. Returns whether there are now fewer trips. */
bool spare_recharges(arena *memory, const fleet *robots, route_list *trips);

#endif
