/* Turns a timetable into an order that needs no clock: an action dependency graph (Hoenig, Kiesel,
 * Tinka, Durham and Ayanian, 2019). Wherever two robots use the same floor, the later one waits
 * until the earlier has passed. */
#ifndef OARP_CORE_DEPENDENCIES_H
#define OARP_CORE_DEPENDENCIES_H

#include "core/schedule/timetable.h"

/* The routes with their `after` and their clock. A leg stays cut only where an `after` needs it. */
printed_routes routes_in_order(arena *memory, const journeys *all, const timetable *table);

#endif
