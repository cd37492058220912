/* The three ways to move: along a line, along an arc, and round on the spot. */
#ifndef OARP_CORE_LEG_H
#define OARP_CORE_LEG_H

#include "core/base/geometry.h"

typedef struct {
    point at;
    double heading; /* where the robot faces; NAN for any way */
} pose;

typedef struct {
    point from, to;
    point facing, last_facing; /* unit vectors; against the travel in reverse */
    point centre;              /* of an arc or a spin */
    double length;
    double curvature; /* positive steers left, in either gear */
    double turn;      /* anticlockwise, and less than a half turn either way; 0 on a line */
    bool reverse;
} leg_shape;

static inline leg_shape line_shape(point from, point to, point facing, bool reverse) {
    return (leg_shape){from, to, facing, facing, from, distance(from, to), 0, 0, reverse};
}

leg_shape shape_between(point from, point to, double curvature, bool reverse);

/* A negative length is driven in reverse. */
leg_shape shape_driven(point from, point facing, double curvature, double length);

/* The shorter way round. */
static inline leg_shape spin_shape(point at, point facing, point last_facing) {
    double turn = rough_heading((point){dot(facing, last_facing), cross(facing, last_facing)});
    return (leg_shape){at, at, facing, last_facing, at, 0, 0, turn, false};
}

/* Between two shares of its length. */
leg_shape shape_part(const leg_shape *whole, double from, double to);

double distance_to_shape(const leg_shape *leg, point at);

/* The same ground in the other direction, in the same gear. */
static inline leg_shape shape_turned_round(const leg_shape *leg) {
    return (leg_shape){leg->to,
                       leg->from,
                       scaled(leg->last_facing, -1),
                       scaled(leg->facing, -1),
                       leg->centre,
                       leg->length,
                       -leg->curvature,
                       -leg->turn,
                       leg->reverse};
}

static inline pose first_pose(const leg_shape *leg) {
    return (pose){leg->from, heading_of(leg->facing)};
}
static inline pose last_pose(const leg_shape *leg) {
    return (pose){leg->to, heading_of(leg->last_facing)};
}

/* From either end of an arc to where the tangents at its ends meet. */
static inline double tangent_length(const leg_shape *arc) {
    return fabs(cross(arc->facing, arc->last_facing) / arc->curvature) /
           (1 + dot(arc->facing, arc->last_facing));
}

#endif
