/* Finds the laps in a walk. */
#ifndef OARP_API_MAP_LAP_SEARCH_H
#define OARP_API_MAP_LAP_SEARCH_H

#include "api/map/line.h"

/* A line with more is a log of driven ground. */
enum { MOST_LAPS = 16 };

typedef struct {
    double from, to; /* places on the line */
    double gap;      /* between those two */
    double area;     /* positive if it runs anticlockwise */
    bool retraces;   /* it ends heading as it began, so the walk is going round again */
} lap;

typedef struct {
    lap items[MOST_LAPS]; /* the largest first */
    size_t count;
} lap_list;

/* The line is in metres, and starts at 0, 0. There are no laps if it is one clean lap as it stands,
 * or no walk round anything. `steps` counts the work for a whole upload, and past a limit none are
 * found. Fails if out of memory. */
bool laps_find(const measured_line *line, bool ends_near_start, size_t *steps, lap_list *laps);

#endif
