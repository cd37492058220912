/* Where each robot starts, charges and ends. */
#ifndef OARP_CORE_ROBOTS_H
#define OARP_CORE_ROBOTS_H

#include "core/tour/chains.h"
#include "core/travel/docking.h"

typedef struct {
    machine robot;
    bool has_start; /* else the planner chooses start and dock */
    bool is_parked; /* it has finished its job, in a dock that it cannot leave */
    place start, dock, end;
    bool misses_dock_yaw, misses_end_yaw; /* it cannot arrive facing as it was asked to */
    bool has_end_yaw;                     /* that was asked for, and that it can arrive with */
    bool goes_on;                         /* from its end, on a route that is planned already */
    end_kind end_kind;
    uint32_t region;                   /* of the roadmap */
    double battery_time, battery_left; /* that may be spent on work; what is left may be negative */
    double reserve;                    /* the seconds that both leave out */
    double tank, tank_left;            /* metres with the tool on */
    double charging;                   /* the seconds at the dock for each second of driving */
    double charge_at_start; /* as battery_left, but also while one zone is planned by itself */
    double refill_time;
    double other_work; /* seconds of its shift that go to other zones, or to waits */
} robot_state;

typedef LIST(robot_state) fleet;

/* The heading in which a trip from the dock sets out, or NAN if it is as the last one ended. */
static inline double yaw_at_dock(const robot_state *robot) {
    return robot->dock.in.has_leg ? robot->dock.in.clear.heading : NAN;
}

/* Fails if a start, dock or end is blocked, or they are not connected. */
fleet fleet_resolve(arena *memory, pose_router *router, const plan_request *request);

/* Whether it may have to go back to its dock between trips. */
static inline bool makes_trips(const robot_state *robot) {
    return isfinite(robot->battery_left) || isfinite(robot->tank_left);
}

/* Whether the work has to be split among robots or trips. */
static inline bool work_is_split(const fleet *robots) {
    return robots->count > 1 || makes_trips(robots->items);
}

/* An estimate of a shift with so much driving and so many stays. It charges while it refills. */
static inline double seconds_with_stays(const robot_state *robot, double driving, size_t stays) {
    return driving + greater(robot->charging * greater(driving - robot->charge_at_start, 0),
                             (double)stays * robot->refill_time);
}

/* The inverse: the most driving in such a shift. */
static inline double driving_within(const robot_state *robot, double seconds, size_t stays) {
    double beyond = seconds > robot->charge_at_start && isfinite(seconds)
                        ? seconds - robot->charge_at_start
                        : 0;
    return seconds - greater(beyond * robot->charging / (1 + robot->charging),
                             (double)stays * robot->refill_time);
}

/* Tours the chains of one robot's region: from its start to its end, or else in a loop. A tour that
 * robots will share must close, so that it can be cut anywhere. */
route tour_for_robot(arena *memory, pose_router *router, const fleet *robots, size_t robot,
                     bool is_shared, const chain_set *chains, tour_options options);

/* Joins chains into one route from a single robot's start to its end. If there are more robots,
 * makes a closed tour for each region instead. Chains that no robot can reach are left out. */
route_list tour_chains(arena *memory, pose_router *router, const fleet *robots,
                       const chain_set *chains, tour_options options);

double route_time(const fleet *robots, const route *trip);

/* What is sure to be left of the route's time limit once it is printed. */
double route_spare_time(const fleet *robots, const route *trip);

/* Each robot's time for all its routes, with its stays at the dock but with no waits. */
double *robot_times(arena *memory, const fleet *robots, const route_list *routes);

/* The busiest robot's time, and a little of the others' so that none dawdles. */
double fleet_cost(arena *memory, const fleet *robots, const route_list *routes);

#endif
