/* The installed interface, oarp.h, in terms of planner.h. */
#include "core/planner.h"

const oarp_summary *oarp_plan_summary(const oarp_plan *plan) { return &plan->summary; }

const oarp_route *oarp_plan_route(const oarp_plan *plan, size_t index) {
    return index < plan->route_count ? &plan->routes[index] : NULL;
}
