/* Roughly how much work each zone is, and how far it is from the others. */
#ifndef OARP_CORE_SURVEY_H
#define OARP_CORE_SURVEY_H

#include "core/problem/tasks.h"

/* The shortest path from any part of one zone to any part of another. Among very many zones, that
 * to a far one is only estimated. */
typedef struct {
    float metres;
    uint32_t node; /* where it arrives, or NO_NODE if the two lie over each other or far apart */
} zone_gap;

typedef struct {
    double start, dock, end; /* metres */
} robot_gaps;

typedef struct {
    const sweep_task *task;
    double metres, turn_seconds; /* of its passes, and between them */

    bool is_begun;
    point middle;
    double radius;         /* of a circle round it */
    index_list nodes;      /* of the roadmap, that a robot can get to; at least one */
    zone_gap *gaps;        /* to each surveyed zone */
    robot_gaps *to_robots; /* to each robot's places, if it has them */
} surveyed_zone;

typedef LIST(surveyed_zone) zone_survey;

/* Leaves out the zones that are off the floor, and those that earlier plans have finished. */
zone_survey survey_zones(arena *memory, const plan_problem *problem, const task_list *tasks);

/* Sets `gaps` and `to_robots`. */
void measure_gaps(arena *memory, pose_router *router, const fleet *robots, zone_survey *zones);

static inline double zone_seconds(const surveyed_zone *zone, const machine *robot) {
    return zone->metres / lesser(robot->max_speed, zone->task->sweep.max_speed) +
           zone->turn_seconds;
}

#endif
