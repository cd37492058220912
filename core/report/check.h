/* The last safety check. It reads the map as it was given and the waypoints as they are printed,
 * and shares no code with the tests that the planner made them by. */
#ifndef OARP_CORE_CHECK_H
#define OARP_CORE_CHECK_H

#include "core/base/arena.h"
#include "core/request/request.h"

/* Fails with OARP_INTERNAL if the machine cannot drive a route; if on a line, on an arc or in a
 * spin its body leaves the free floor, enters a keep-out or comes nearer to either than the
 * clearance; or if its solid tool does either, with no clearance. Only a route's first and last leg
 * may be a docking leg, where the bare body need only stay on free floor: a short one whose outer
 * end is itself too near a wall. */
void check_routes(arena *memory, const oarp_floor *map, const plan_request *request,
                  const oarp_route *routes, size_t route_count);

#endif
