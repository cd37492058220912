/* First drafts, which improvement starts from. */
#ifndef OARP_CORE_DRAFTS_H
#define OARP_CORE_DRAFTS_H

#include "core/fleet/share.h"
#include "core/partition/partition.h"
#include "core/passes/edges.h"
#include "core/search/improve.h"

/* A floor that lacks no more than this share is swept whole. */
#define WHOLE 0.002

/* For a coverage that is asked, or 0 for "auto". */
goal goal_of(const workspace *job, double asked);

share_options sharing_for(const workspace *job, size_t tries, size_t edge_passes);

/* Minimum partitions of the floor's wings. Variant 0 is on the paper's grid at the best angle.
 * Others move the grid, and may favour another angle. */
partition_list partition_floor(arena *memory, workspace *job, size_t variant);

/* For `depth` loops in the direction that the request asks for. */
edge_options edges_asked(const workspace *job, size_t depth);

/* Passes fitted to the wings, and any loops along the walls, in a tour. Variant 0 is the quickest
 * to make. */
draft first_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings,
                  size_t variant);

/* What is left of the plan that the request resumes, with passes added if that falls short. */
draft resumed_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings);

#endif
