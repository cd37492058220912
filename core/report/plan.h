/* A finished plan. */
#ifndef OARP_CORE_PLAN_H
#define OARP_CORE_PLAN_H

#include "core/base/notes.h"
#include "core/request/rank.h"

/* Waypoints are already rounded to 0.1 mm, and all figures are measured on them as rounded. */
struct oarp_plan {
    oarp_summary summary;
    const oarp_route *routes;
    size_t route_count;
    oarp_timing *const *timings; /* of each route's waypoints */
    const oarp_shift *shifts;
    size_t robot_count;
    double finish;
    const oarp_zone *zones; /* in the order driven, which is how waypoints number them */
    size_t zone_count;
    size_t cell_count;
    double sweep_angle;
    size_t edge_passes;
    const plan_rank *ranks;
    size_t rank_count;
    oarp_shape missed, unreachable;
    plan_notes notes;
    struct block *blocks; /* the memory behind the pointers above */
};

#endif
