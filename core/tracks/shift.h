/* Finds how far the walls of one map lie from those of another. */
#ifndef OARP_CORE_SHIFT_H
#define OARP_CORE_SHIFT_H

#include "core/floor/region.h"

typedef struct {
    double shared; /* the share of the walls that agree, after the shift */
    point shift;   /* from `before` to `now`; zero unless the walls agree clearly better for it */
} wall_match;

/* Walls agree within `reach`. A shift after which less than `least_shared` of them do is none. */
wall_match match_walls(arena *memory, const segment_list *before, const segment_list *now,
                       double reach, double least_shared);

#endif
