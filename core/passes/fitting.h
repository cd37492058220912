/* Passes that follow a partition's ranks but fit the real floor. Each function sweeps the passes
 * that it makes, and appends them to `passes`. */
#ifndef OARP_CORE_FITTING_H
#define OARP_CORE_FITTING_H

#include "core/coverage/audit.h"
#include "core/partition/angles.h"
#include "core/partition/partition.h"
#include "core/passes/lanes.h"

/* Fits lanes to each bundle of ranks, the largest first. */
void fit_bundles(arena *memory, lane_fitter *fitter, const partition_list *partitions,
                 segment_list *passes);

/* Adds passes that pay, along straight walls and wherever else floor is left, until no more than
 * `allowed` is missed. Raises the fitter's prices for that, step by step, up to `dearest`. */
void fit_leftovers(arena *memory, lane_fitter *fitter, const wall_directions *walls, shares allowed,
                   prices dearest, segment_list *passes);

#endif
