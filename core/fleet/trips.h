/* Splits a sequence of legs among robots in turn. Each takes what fits its time, trip by trip. */
#ifndef OARP_CORE_TRIPS_H
#define OARP_CORE_TRIPS_H

#include "core/tour/robots.h"

typedef struct {
    point from;
    corner end;
    uint32_t region;
    bool is_bound; /* a transit that the work beside it needs, as the router has no other way there
                    */
} work_leg;

/* A transit that may be dropped, and found again. */
static inline bool leg_is_loose(const work_leg *leg) {
    return leg->end.kind == LEG_TRANSIT && !leg->is_bound;
}

typedef LIST(work_leg) leg_list;

static inline leg_shape work_shape(const work_leg *leg) {
    return shape_between(leg->from, leg->end.at, leg->end.curvature, leg->end.reverse);
}

static inline double chord_length(const work_leg *leg) { return distance(leg->from, leg->end.at); }

/* Between two shares of its length. */
static inline work_leg leg_part(work_leg leg, double from, double to) {
    leg_shape whole = work_shape(&leg), part = shape_part(&whole, from, to);
    leg.from = part.from;
    leg.end.at = part.to;
    return leg;
}

/* All but the docking legs, in order. */
leg_list legs_of(arena *memory, pose_router *router, const fleet *robots, const route_list *tours);

double swept_length(const leg_list *legs);

/* Searches spread from a robot's places. Robots that share a place share its search. */
typedef struct {
    pose_router *start, *dock, *end; /* `end` is NULL for a robot that may end anywhere */
} robot_searches;

typedef struct {
    pose_router *router;
    const fleet *robots;
    const robot_searches *searches;
    const uint32_t *order; /* of the robots */
    size_t turns;          /* how many of them take part */
    double deadline;       /* for each robot's trips together, and its stays between them */
    bool spares_water;     /* for a search that will follow */
    double early;          /* the share of a battery that a trip may give up to end near its dock */
    one_way_items one_way;
} split_terms;

typedef struct {
    route_list routes;
    double left_over; /* metres of passes that no robot took */
} work_split;

work_split cut_trips(arena *memory, const split_terms *terms, const leg_list *legs);

/* The seconds of the shortest trip from the dock that sweeps the start of a leg. */
double shortest_trip(arena *memory, const split_terms *terms, size_t robot, work_leg leg);

#endif
