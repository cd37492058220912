#include "core/report/check_shift.h"

#include "core/report/check_order.h"
#include "core/report/printed_leg.h"

/* Seconds and square metres that adding up may lose. */
static const double TOLERANCE = 1e-4;

static double water_for(const machine *robot, const oarp_route *trip) {
    double water = 0;
    for (const oarp_leg *end = trip->waypoints + 1; end < trip->waypoints + trip->waypoint_count;
         end++)
        if (end->action == OARP_COVER) water += robot->tool.width * read_leg(robot, end).length;
    return water;
}

void check_shift(arena *memory, const plan_request *request, const oarp_plan *plan) {
    supplies left = {0};
    double docked = 0;
    for (size_t r = 0; r < plan->route_count; r++) {
        const oarp_route *trip = &plan->routes[r];
        const fleet_robot *robot = &request->fleet[trip->robot];
        left = trip->trip == 0
                   ? supplies_at_start(robot)
                   : supplies_after_stay(robot, left, plan->timings[r]->clock - docked + TOLERANCE);
        double water = water_for(&request->robot, trip);
        left = (supplies){left.charge - trip->duration, left.water - water};
        docked = plan->timings[r][trip->waypoint_count - 1].clock;
        const char *fault =
            left.charge < (water > 0 ? reserve_of(robot) : 0) - TOLERANCE ? "lacks charge"
            : left.water < -TOLERANCE                                     ? "runs dry"
            : request->deadline > 0 && docked > request->deadline         ? "misses the deadline"
                                                                          : NULL;
        if (fault)
            fail(memory, OARP_INTERNAL, NO_FACTS,
                 "the plan failed its last check: trip %zu of robot %zu %s. Please report this, "
                 "with the map and the request",
                 trip->trip, trip->robot, fault);
    }
    check_order(memory, request, plan);
}
