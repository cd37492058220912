/* Roughly how much work each zone is, and how far it is from the others. */
#ifndef OARP_CORE_SURVEY_H
#define OARP_CORE_SURVEY_H

#include "core/search/workspace.h"

/* The shortest way from any part of one zone to any part of another. */
typedef struct {
    float metres;
    uint32_t node; /* where it arrives, or NO_NODE if the two lie over each other */
} zone_gap;

typedef struct {
    double start, dock, end; /* metres */
} berth_gaps;

typedef struct {
    size_t index;                /* in the request */
    double metres, turn_seconds; /* of its passes, and between them */
    double max_speed;
    bool is_begun;
    index_list nodes;      /* of the roadmap, that a robot can get to; at least one */
    zone_gap *gaps;        /* to each surveyed zone */
    berth_gaps *to_robots; /* to each robot's places, if it has them */
} surveyed_zone;

typedef LIST(surveyed_zone) zone_survey;

/* Leaves out the zones that are off the floor, and those that earlier plans have finished. */
zone_survey survey_zones(arena *memory, workspace *job);

/* Sets `gaps` and `to_robots`. */
void measure_gaps(arena *memory, workspace *job, zone_survey *zones);

static inline double zone_seconds(const surveyed_zone *zone, const machine *robot) {
    return zone->metres / lesser(robot->max_speed, zone->max_speed) + zone->turn_seconds;
}

#endif
