/* Carries work that was done on one map over to another. */
#ifndef OARP_CORE_RESCAN_H
#define OARP_CORE_RESCAN_H

#include "core/tracks/driven.h"

typedef struct {
    double gained, lost; /* square metres of free floor */
    double kept_walls;   /* the share of one map's walls that the other has too, at the most */
    bool is_elsewhere;   /* too few of them for these to be maps of one place */
} floor_change;

/* Takes out of `work` what passes over floor that only `now` has, or all of it if that is a map of
 * another place. */
floor_change carry_work(driven_work *work, const oarp_floor *before, const oarp_floor *now);

#endif
