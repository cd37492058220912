/* Compares two maps, and carries work that was done on one over to the other. */
#ifndef OARP_CORE_RESCAN_H
#define OARP_CORE_RESCAN_H

#include "core/tracks/driven.h"

typedef struct {
    double gained, lost; /* square metres of free floor */
    double kept_walls;   /* the share of one map's walls that the other has too, at the most */
    point shift;         /* by which the walls have moved as one, or zero */
    bool is_elsewhere;   /* they have, or too few are kept: a place on one is not so on the other */
} floor_change;

/* `placed` is where the axes of `before` lie in `now`. */
bool compare_floors(const oarp_floor *before, axes placed, const oarp_floor *now,
                    floor_change *change, oarp_error *error);

/* Takes out of `work` what passes over floor that only `now` has, or all of it if that is a map of
 * another place. */
floor_change carry_work(driven_work *work, const oarp_floor *before, const oarp_floor *now);

#endif
