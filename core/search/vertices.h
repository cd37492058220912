/* A route as a search holds it: a polyline whose vertices each have a radius. With none, the robot
 * spins there, or changes gear. Moving a vertex moves an arc and both its legs, and keeps them
 * tangent. */
#ifndef OARP_CORE_VERTICES_H
#define OARP_CORE_VERTICES_H

#include "core/machine/route.h"

/* With the side of the polyline that ends at it. */
typedef struct {
    point at, direction;
    double length;
    double radius;
    double cut;     /* from the vertex to each end of its arc */
    double turn;    /* of the robot's facing, anticlockwise */
    double speed;   /* on the arc, or through the vertex */
    double seconds; /* of the side's line and of the turn, with their penalties */
    double skew;    /* the line's penalty at `priced_length`, which a move sets to 0 */
    double priced_length;
    bool reverse;
    bool fresh; /* made by the rebuild that is on trial */
} vertex;

typedef LIST(vertex) vertex_list;

static inline point facing_on(const vertex *end) {
    return scaled(end->direction, end->reverse ? -1 : 1);
}

/* What is left of the side between the arcs at its ends. */
static inline double straight_length(const vertex *end) {
    return greater(end->length - end[-1].cut - end->cut, 0);
}

/* Replaces the list. Sets all but the times and the turns. Transits give fresh vertices. */
void vertices_of_legs(const corner *corners, size_t count, vertex_list *vertices);

/* Gives the lines and arcs from the end of the first vertex's arc to the start of the last one's,
 * which are at most twice as many as the vertices, and returns how many. */
size_t legs_of_vertices(const vertex *vertices, size_t count, leg_shape *legs);

/* Replaces the list with the same legs, as passes. */
void corners_of_vertices(const vertex *vertices, size_t count, corner_list *corners);

#endif
