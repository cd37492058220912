/* The quickest way for any machine to drive along a polyline, leaving little beside it unswept. */
#ifndef OARP_CORE_FOLLOW_H
#define OARP_CORE_FOLLOW_H

#include "core/travel/router.h"

typedef struct {
    double side;  /* away from the walls: 1 for the left, and -1 for the right */
    double price; /* the seconds that a square metre is worth */
    double slack; /* how far it may stray from the line before it leaves any floor */
} follow_options;

/* A gap by a wall that is too thin to show. */
static inline double closest_gap(const floor_model *floor) { return floor->spacing / 32; }

/* How far from the line it drives. A long body needs a little room to begin to steer away. */
static inline double following_gap(const floor_model *floor) {
    return lesser(floor->standoff, closest_gap(floor));
}

/* Adds chains of edge legs, which break off where the machine has no room to follow. */
void follow_polyline(arena *memory, pose_router *router, const point_list *line,
                     follow_options options, chain_set *chains);

#endif
