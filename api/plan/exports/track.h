/* A route as exports see it: the plan's waypoints, and the points that `spacing` adds. */
#ifndef OARP_API_PLAN_EXPORTS_TRACK_H
#define OARP_API_PLAN_EXPORTS_TRACK_H

#include "api/map/frame.h"

typedef struct {
    oarp_waypoint at;
    lonlat place;    /* on a map that has one */
    size_t waypoint; /* the plan's, last reached */
    size_t step;     /* added points since that waypoint; 0 on it */
} track_point;

typedef struct {
    size_t route, robot, trip;
    const json_t *json; /* the plan's route */
    double max_speed;
    track_point *points; /* release with free, after a failure too */
    size_t point_count;
} track;

/* How many points a route has at this spacing, which may be 0 for none. */
double track_size(const json_t *route, double spacing);

/* `earth` is NULL on a map with no place there. */
bool track_make(const json_t *routes, size_t route, const json_t *request, double spacing,
                projection *earth, track *made, problem *fault);

#endif
