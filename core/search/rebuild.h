/* Takes a part of a stretch apart and builds it anew, which small changes cannot do. */
#ifndef OARP_CORE_REBUILD_H
#define OARP_CORE_REBUILD_H

#include "core/search/cuts.h"
#include "core/search/wander.h"

typedef struct {
    stretch *part;
    pose_router router;
    lane_fitter fitter;
    cutter cuts;
    vertex_list saved;
    corner_list joined;

    wander_finder wander;
    LIST(wander_run) runs; /* where the stretch wandered when it was last looked at */
    double wander_before;  /* the penalty of those, or NAN if the stretch has been polished since */
    double hoped;          /* the penalty that the rebuild in hand aims to remove */
} rebuilder;

rebuilder *rebuilder_create(arena *memory, stretch *part, const pose_router *router);

/* Removes some legs near a random corner, or near a gap. Then fills the bare floor
 * with passes, tours and polishes that part, and keeps the result if it is better. */
void try_rebuild(rebuilder *work);

#endif
