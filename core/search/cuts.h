/* Removes legs from a stretch, and leaves the rest of it as chains. */
#ifndef OARP_CORE_CUTS_H
#define OARP_CORE_CUTS_H

#include "core/search/stretch.h"

typedef struct {
    stretch *part;
    corner_list legs;   /* of the stretch as it was */
    interval_list cuts; /* the part of each leg to remove, as shares of it */

    corner_list head, tail; /* what is still joined to the stretch's start and end */
    chain_set chains;       /* what is left between them */
    stamp_list bared;       /* the floor under and beside what was removed */
    size_t removed;         /* legs */
    segment longest;        /* of what was removed */
} cutter;

cutter cutter_create(arena *memory, stretch *part);

static inline segment chord_of(const cutter *work, size_t leg) {
    return (segment){work->legs.items[leg - 1].at, work->legs.items[leg].at};
}

/* First mark what is to go, with any of these. */
void cut_nothing(cutter *work);
void cut_in_a_row(cutter *work, size_t first_leg, size_t count);

/* The legs up to where the robot comes by again, facing the same way. Returns whether it does. */
bool cut_lap(cutter *work, size_t first_leg);
/* Legs that cross a disc: whole if they are shorter than `longest`, else just inside it. */
void cut_in_disc(cutter *work, point centre, double radius, double longest);

/* Nearby legs that do little but join others. Cutting them lets the tour be reordered. */
void cut_links(cutter *work, point centre, double radius);

/* Takes the marked parts out of the coverage. Returns false if there are none. */
bool remove_cuts(cutter *work);

#endif
