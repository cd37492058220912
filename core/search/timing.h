/* The seconds that a search counts for a stretch: its driving, and the price of its looks. */
#ifndef OARP_CORE_TIMING_H
#define OARP_CORE_TIMING_H

#include "core/search/stretch.h"

/* The vertices at transits are fresh. It leaves the coverage as it is. */
void stretch_set_corners(stretch *part, const corner *corners, size_t count);

/* What the stretch's crossings cost. They take long to count, so they are no part of its time. */
double crossings_time(stretch *part);
/* What that would rise by, if the vertices from `first` to `last` gave way to these. */
double added_crossings_time(stretch *part, size_t first, size_t last, const vertex *given,
                            size_t count);

/* The time to drive the stretch, with any price on its looks. */
double stretch_time(const stretch *part);

/* For a plain machine. */

static inline vertex vertex_between(const stretch *part, point from, point to) {
    double length = distance(from, to);
    point direction = scaled(minus(to, from), 1 / (length + 1e-300));
    return (vertex){.at = to,
                    .direction = direction,
                    .length = length,
                    .heading = rough_heading(direction),
                    .seconds = leg_time(&part->robot, length) +
                               skew_time(part->looks, from, direction, length)};
}

static inline double spin_time(const stretch *part, double heading, double next) {
    double turn = angle_between(heading, next);
    return isnan(heading + next) ? 0
                                 : turn / part->robot.turn_rate + hairpin_time(part->looks, turn);
}

/* The legs end at legs[0] to legs[count - 1]. */
static inline double legs_time(const stretch *part, const vertex *legs, size_t count, double before,
                               double after) {
    double seconds = 0;
    for (size_t i = 0; i < count; before = legs[i++].heading) {
        seconds += legs[i].seconds + spin_time(part, before, legs[i].heading);
        /* Two spins with a very short leg between them look like one. */
        if (legs[i].length < part->looks->shortest) seconds += part->looks->hairpin;
    }
    return seconds + spin_time(part, before, after);
}

/* For any other. */

/* Sets its turn and its speed. */
void time_vertex(const stretch *part, vertex *own, bool is_first, bool is_last);

/* The time for some of the stretch's vertices in a row, with any price on their looks. */
double vertices_time(const stretch *part, const vertex *vertices, size_t count);

#endif
