/* Makes a plan, and hands out its parts. */
#include "core/library/resolved.h"

oarp_plan *oarp_plan_request(const oarp_floor *floor, const oarp_request *request,
                             oarp_error *error) {
    resolved_request resolved;
    if (!request_resolve(floor, request, &resolved, error)) return NULL;
    oarp_plan *plan = plan_floor(floor, &resolved.request, &resolved.host, error);
    resolved_request_free(&resolved);
    return plan;
}

const oarp_summary *oarp_plan_summary(const oarp_plan *plan) { return &plan->summary; }
size_t oarp_plan_edge_passes(const oarp_plan *plan) { return plan->edge_passes; }
oarp_shape oarp_plan_missed(const oarp_plan *plan) { return plan->missed; }
oarp_shape oarp_plan_unreachable(const oarp_plan *plan) { return plan->unreachable; }

const oarp_route *oarp_plan_route(const oarp_plan *plan, size_t index) {
    return index < plan->route_count ? &plan->routes[index] : NULL;
}

const oarp_leg *oarp_plan_leg(const oarp_plan *plan, size_t route, size_t waypoint) {
    if (route >= plan->route_count || waypoint >= plan->routes[route].waypoint_count) return NULL;
    return &plan->routes[route].waypoints[waypoint];
}

const oarp_timing *oarp_plan_timing(const oarp_plan *plan, size_t route, size_t waypoint) {
    return oarp_plan_leg(plan, route, waypoint) ? &plan->timings[route][waypoint] : NULL;
}

const oarp_shift *oarp_plan_shift(const oarp_plan *plan, size_t robot) {
    return robot < plan->robot_count ? &plan->shifts[robot] : NULL;
}

double oarp_plan_finish(const oarp_plan *plan) { return plan->finish; }

const oarp_zone *oarp_plan_zone(const oarp_plan *plan, size_t index) {
    return index < plan->zone_count ? &plan->zones[index] : NULL;
}

const oarp_warning *oarp_plan_warning(const oarp_plan *plan, size_t index) {
    return index < plan->notes.warning_count ? &plan->notes.warnings[index] : NULL;
}
