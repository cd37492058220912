/* A line whose places are given by the distance from its start. */
#ifndef OARP_API_MAP_LINE_H
#define OARP_API_MAP_LINE_H

#include "api/buffer.h"
#include "oarp.h"

typedef struct {
    const oarp_point *points;
    double *along; /* for each point; the caller frees it */
    size_t count;
    double length;
} measured_line;

/* Borrows the points, of which there are two or more. Fails if out of memory. */
bool line_measure(measured_line *line, oarp_ring points);

/* A place before the start or past the end stands for that end. */
size_t line_edge_at(const measured_line *line, double place);
oarp_point line_point_at(const measured_line *line, double place);

/* Replaces `points` with the part between two places, and returns that. It is empty if out of
 * memory. */
oarp_ring line_part(const measured_line *line, double from, double to, buffer *points);

#endif
