/* How the last check reads a leg from its two waypoints. */
#ifndef OARP_CORE_PRINTED_LEG_H
#define OARP_CORE_PRINTED_LEG_H

#include "core/machine/machine.h"

/* Radians. A smaller change of heading is no spin, and past the larger it may go either way. */
#define LEAST_SPIN (0.25 * PI / 180)
#define HALF_SPIN (179 * PI / 180)

typedef struct {
    point from, to;
    double yaw, turn; /* on setting out, and from there on */
    double length;    /* negative in reverse */
} printed_leg;

static inline printed_leg read_leg(const machine *robot, const oarp_leg *end) {
    printed_leg leg = {{end[-1].x, end[-1].y}, {end->x, end->y}, 0, 0, 0};
    double chord = distance(leg.from, leg.to) * (end->reverse ? -1 : 1);
    leg.turn = 2 * asin(clamp(chord * end->curvature / 2, -1, 1));
    leg.length = end->curvature != 0 ? leg.turn / end->curvature : chord;
    double along =
        atan2(chord * (leg.to.y - leg.from.y), chord * (leg.to.x - leg.from.x)) - leg.turn / 2;
    /* Rounding swings a short chord, so the yaw stands wherever the chord bears it out. */
    bool agrees =
        fabs(remainder(end->yaw - leg.turn - along, 2 * PI) * chord) < 2.5 * WAYPOINT_STEP;
    leg.yaw = agrees && !drives_polylines(robot) ? end->yaw - leg.turn : along;
    return leg;
}

/* On an arc or in a spin. */
static inline point place_at_yaw(const printed_leg *leg, double yaw) {
    return stepped(leg->from, (point){sin(yaw) - sin(leg->yaw), cos(leg->yaw) - cos(yaw)},
                   leg->length / leg->turn);
}

#endif
