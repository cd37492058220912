/* A route as exports see it: the plan's waypoints, and the points that are added between them. */
#ifndef OARP_API_PLAN_EXPORTS_COURSE_H
#define OARP_API_PLAN_EXPORTS_COURSE_H

#include "api/map/frame.h"
#include "api/plan/exports/legs.h"

typedef struct {
    oarp_leg at;
    lonlat place;          /* on a map that has one */
    size_t waypoint;       /* the plan's, last reached */
    size_t step;           /* added points since that waypoint; 0 on it */
    const course_leg *leg; /* that leads to it */
} course_point;

typedef struct {
    size_t route, robot, trip;
    const json_t *json; /* the plan's route */
    course_leg *legs;   /* one for each waypoint */
    size_t leg_count;
    course_point *points;
    size_t point_count;
} course;

/* In metres; 0 sets no limit. */
typedef struct {
    double spacing;       /* between points */
    double arc_tolerance; /* between an arc and its chords */
} course_grain;

/* Reads the legs alone. Release with course_free, after a failure too. */
bool course_open(course *made, const json_t *plan, size_t route, const json_t *request,
                 problem *fault);

/* Marks the waypoints that any route waits for. The courses are of routes in a row. */
void courses_mark_awaited(course *courses, size_t count, const json_t *plan);

/* How many points course_add_points would make. */
double course_size(const course *route, course_grain grain);

/* `earth` is NULL on a map with no place there. */
bool course_add_points(course *route, course_grain grain, projection *earth, problem *fault);

void course_free(course *route);

static inline bool course_stops_at(const course_point *point) {
    return point->step == 0 && point->leg->stops;
}

/* A robot waits before a leg, and never on it. */
static inline double course_clock(const course_point *point) {
    return point->leg->clock - (point->leg->to.time - point->at.time);
}

/* NULL if it has none, as no added point has. */
static inline const json_t *course_after(const course_point *point) {
    return point->step == 0 ? point->leg->after : NULL;
}

static inline double course_wait(const course_point *point) {
    return point->step == 0 ? point->leg->wait : 0;
}

static inline oarp_point course_position(const course *route, size_t index) {
    return position_at(route->points[index].at);
}

/* The first waypoint that is reached in reverse; 0 if none is. */
size_t course_first_reverse(const course *route);

#endif
