/* Takes a part of a stretch apart and builds it anew, which small changes cannot do. */
#ifndef OARP_CORE_REBUILD_H
#define OARP_CORE_REBUILD_H

#include "core/refine/stretch.h"

typedef struct {
    stretch *part;
    navigator way;
    lane_fitter fitter;
    bend_list saved;
    LIST(interval) cuts; /* the part of each leg to remove, as shares of it */
    stamp_list bared;
    chain_set chains;
    corner_list head, tail, joined;
} rebuilder;

rebuilder *rebuilder_create(arena *memory, stretch *part, const roadmap *roads);

/* Removes legs near a random corner that is not settled, refills the gap with passes, tours and
 * polishes that part, and keeps the result if it is better. */
bool try_rebuild(rebuilder *work);

#endif
