/* The ranks that both methods start from. */
#ifndef OARP_CORE_RANKS_H
#define OARP_CORE_RANKS_H

#include "core/coverage/stamps.h"
#include "core/partition/partition.h"
#include "core/tour/chains.h"

/* A minimum partition at each of the first `count` sweep angles, by matching. */
partition_list partition_at_angles(arena *memory, const floor_model *floor,
                                   const number_list *angles, size_t count, point offset);

/* A floor too small for any rank gets one very short pass, where it sweeps the most. */
void add_pass_if_none(arena *memory, pose_router *router, coverage *swept, chain_set *chains);

/* Adds each rank's centre line, cut back to its parts that keep the clearance. */
void add_rank_passes(arena *memory, pose_router *router, const partition *cut,
                     segment_list *passes);

#endif
