/* Where each robot starts, charges and ends. */
#ifndef OARP_CORE_BERTHS_H
#define OARP_CORE_BERTHS_H

#include "core/tour/chains.h"

typedef struct {
    point at;
    point clear; /* the same, or if that is too near a wall, the end of one short leg from it */
    bool near_wall;
} place;

typedef struct {
    machine robot;
    bool has_start; /* else the planner chooses start and dock */
    place start, dock, end;
    double yaw; /* NAN for any */
    end_kind end_kind;
    uint32_t region; /* of the roadmap */
    double battery_time, battery_left;
} berth;

typedef LIST(berth) fleet;

/* Fails if a start, dock or end is blocked, or they are not connected. */
fleet fleet_resolve(arena *memory, navigator *way, const plan_request *request);

/* Whether the work has to be shared out among robots or trips. */
static inline bool fleet_shares(const fleet *robots) {
    return robots->count > 1 || isfinite(robots->items[0].battery_left);
}

/* Start a route at a place, or finish one that has come to the place's clear point. */
void leave_place(corner_list *corners, const place *from);
void enter_place(corner_list *corners, const place *to);

/* Tours the chains of one robot's region: from its start to its end, or else in a loop. */
route tour_for_robot(arena *memory, navigator *way, const fleet *robots, size_t robot, bool in_loop,
                     const chain_set *chains, tour_options options);

/* Joins chains into one route from a single robot's start to its end. If there are more robots,
 * makes a loop for each region instead. Chains that no robot can reach are left out. */
route_list tour_chains(arena *memory, navigator *way, const fleet *robots, const chain_set *chains,
                       tour_options options);

double route_time(const fleet *robots, const route *own);

/* What is sure to be left of the route's time limit once it is printed. */
double route_spare_time(const fleet *robots, const route *own);

/* Each robot's time for all its routes. */
double *robot_times(arena *memory, const fleet *robots, const route_list *routes);

/* The busiest robot's time, and a little of the others' so that none dawdles. */
double fleet_cost(arena *memory, const fleet *robots, const route_list *routes);

#endif
