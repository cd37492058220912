/* The seconds that a search counts for a stretch: its driving, and its shape penalties. */
#ifndef OARP_CORE_TIMING_H
#define OARP_CORE_TIMING_H

#include "core/search/stretch.h"

/* The vertices at transits are fresh. It leaves the coverage as it is. */
void stretch_set_corners(stretch *part, const corner *corners, size_t count);

/* What the stretch's crossings would cost more, if the vertices from `first` to `last` gave way to
 * these. They take long to count, so they are no part of its time. */
double added_crossing_penalty(stretch *part, size_t first, size_t last, const vertex *given,
                              size_t count);

/* The time to drive the stretch, with its shape penalties. */
double stretch_time(const stretch *part);

/* Sets the turn at a vertex, and the speed through it. */
void steer_vertex(const stretch *part, vertex *at, bool is_first, bool is_last);

/* Sets and returns a vertex's seconds. It and the one before must have been steered. */
double time_vertex(const stretch *part, vertex *at, bool is_first);

#endif
