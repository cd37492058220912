/* Keeps a fleet's robots apart: by waiting where that will do, and else by going round. */
#ifndef OARP_CORE_TRAFFIC_H
#define OARP_CORE_TRAFFIC_H

#include "core/schedule/waypoints.h"

/* Prints the routes with their order and their clock, and leaves any detours in `routes`. Those may
 * take a trip past its battery. Fails if the robots block each other. */
printed_routes order_traffic(arena *memory, const plan_problem *problem, route_list *routes);

#endif
