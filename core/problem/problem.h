/* What is asked, on which floor, of which robots. It is worked out once, and never changes. */
#ifndef OARP_CORE_PROBLEM_H
#define OARP_CORE_PROBLEM_H

#include "core/base/progress.h"
#include "core/coverage/audit.h"
#include "core/partition/angles.h"
#include "core/tour/robots.h"

/* The directions that a floor's routes should keep to, and what straying from them costs. */
typedef struct {
    wall_directions walls;
    shape_penalties penalties;
    bool steers_links; /* the router pays shape penalties too, as the search does */
} route_style;

typedef struct {
    const plan_request *request; /* with its starts, docks and ends on the floor */
    const floor_model *floor;
    const sample_table *samples;

    /* Measuring what a robot has driven needs none of these. */
    const roadmap *roads;
    const route_style *style;
    fleet robots;
} plan_problem;

/* Fails if there is no room for the robot, or its start, dock or end is blocked. */
plan_problem state_problem(arena *memory, const oarp_floor *map, const plan_request *request,
                           progress_meter *progress);

/* The problem without its roads and robots, which is all that measuring a track needs. */
plan_problem state_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                         plan_notes *notes);

const route_style *style_of(arena *memory, const floor_model *floor, const sweep_settings *sweep,
                            plan_method method);

pose_router router_for(arena *memory, const roadmap *roads, const route_style *style);

#endif
