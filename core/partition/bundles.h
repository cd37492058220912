/* Partitions that give each part of a floor its own sweep angle. */
#ifndef OARP_CORE_BUNDLES_H
#define OARP_CORE_BUNDLES_H

#include "core/partition/partition.h"

/* Ranks that lie side by side for much of their length. Bundle i has the ranks filed under i. */
typedef struct {
    buckets ranks;
    size_t count;
} bundle_set;

bundle_set find_bundles(arena *memory, const partition *cut);

/* Starts from wholes[main], and hands over to the others, which cover the same floor at other
 * angles, wherever a bundle of theirs saves ranks. Returns a minimum partition of each share. */
partition_list partition_by_parts(arena *memory, const partition_list *wholes, size_t main,
                                  plan_solver solver);

#endif
