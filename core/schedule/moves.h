/* Each robot's journey through all its trips, as short moves between which it could wait. */
#ifndef OARP_CORE_SCHEDULE_MOVES_H
#define OARP_CORE_SCHEDULE_MOVES_H

#include "core/base/buckets.h"
#include "core/schedule/occupancy.h"
#include "core/schedule/waypoints.h"

/* A leg or a part of one, or a stay at the dock. A robot's first move only puts it at its start. */
typedef struct {
    uint32_t robot;
    oarp_waypoint_id waypoint; /* at which its leg ends */
    bool is_cut;               /* it ends before that */
    bool is_stay;
    bool is_contested; /* another robot comes too near at some time */
    pose end;
    double time, metres; /* along its route, at its end */
    double seconds;
    occupancy moving, standing; /* during it, and at its end */
} move;

typedef struct {
    const printed_routes *printed;
    size_t robot_count;
    LIST(move) moves; /* robot after robot */
    uint32_t *firsts; /* each robot's first, and last of all their number */
    bucket_grid grid;
    index_list *filed; /* the contested moves in each bucket */
} journeys;

/* Legs are cut into moves of at least this many lengths of a robot. */
journeys journeys_of(arena *memory, const plan_problem *problem, const printed_routes *printed,
                     double lengths);

/* Replaces `near` with the other robots' contested moves whose bounds meet this one's. */
void moves_near(const journeys *all, size_t index, index_list *near);

#endif
