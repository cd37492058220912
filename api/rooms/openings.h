/* Places that may be doors, found in two ways. Both append to an array of openings. */
#ifndef OARP_API_ROOMS_OPENINGS_H
#define OARP_API_ROOMS_OPENINGS_H

#include "api/buffer.h"
#include "api/rooms/grid.h"

/* An opening is at most this share of the width of the space on either side. A corridor is 0.8 of
 * the width of its junction with another. */
#define NARROWING 0.85

typedef struct {
    segment cut; /* from wall to wall, in cells */
    int jambs;   /* how many of its ends are the end of a wall that runs in line with it */
} opening;

/* Where the floor narrows between two wider spaces. Also marks the wide cells. */
void necks_find(room_grid *grid, buffer *openings);

/* Where a wall ends, and would soon meet another if it ran on. */
void gaps_find(room_grid *grid, buffer *openings);

#endif
