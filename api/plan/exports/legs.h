/* The lines and arcs between a stored route's waypoints, and how fast the robot drives them. */
#ifndef OARP_API_PLAN_EXPORTS_LEGS_H
#define OARP_API_PLAN_EXPORTS_LEGS_H

#include <jansson.h>

#include "oarp.h"

enum { NO_ZONE = -1 };

typedef struct {
    oarp_point from;
    oarp_leg to;
    double curvature, length;
    double turn; /* of the robot's heading, anticlockwise */
    bool reverse;
    int zone;         /* its place in the plan's zones */
    bool stops;       /* at its end */
    double limit;     /* of the place, or INFINITY */
    double max_speed; /* of its gear and of the limit there */
    double top_speed; /* the same, or less where the turn rate holds it back */
    double acceleration, first_speed, last_speed;
    /* These are of the waypoint at its end. */
    double clock;        /* NAN in a plan of a version before 1.0.0 */
    double wait;         /* seconds before the robot is planned to leave */
    const json_t *after; /* NULL if it has none */
    bool is_awaited;     /* named in some waypoint's `after` */
} course_leg;

/* Leg i ends at waypoint i, so leg 0 has no length. Release with free. NULL if out of memory. */
course_leg *legs_read(const json_t *plan, const json_t *route, const json_t *request);

/* Where the robot is after this share of the leg's length, how it faces, and when. */
oarp_leg leg_pose(const course_leg *leg, double share);

static inline oarp_point position_at(oarp_leg pose) { return (oarp_point){pose.x, pose.y}; }
static inline oarp_point leg_end(const course_leg *leg) { return position_at(leg->to); }

#endif
