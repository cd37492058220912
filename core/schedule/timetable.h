/* When each robot makes each move, so that no two meet and the last finishes soon.
 *
 * Robots take turns to reserve their way to the next refuge: a place where they could stand for
 * good, as nobody has still to pass it. The way is the quickest through the safe intervals that the
 * reservations leave (Phillips and Likhachev, 2011). Several orders of turns are tried. */
#ifndef OARP_CORE_TIMETABLE_H
#define OARP_CORE_TIMETABLE_H

#include "core/schedule/moves.h"

/* A move that a parked robot holds up. That robot stands at the end of the move `parked`. */
typedef struct {
    uint32_t move, parked;
    double seconds;
} hindrance;

typedef struct {
    double *leaves, *reaches; /* the times at which each move begins and ends */
    double finish;            /* INFINITY if the robots block each other */
    double driving;           /* the finish if none had to wait */
    /* If they are blocked, those that would each free them. Else the longest by a charging robot.
     */
    LIST(hindrance) hindrances;
} timetable;

/* It stops trying after about this many tests of two moves. */
timetable find_timetable(arena *memory, const journeys *all, double tests, uint64_t seed);

#endif
