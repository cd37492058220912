/* First drafts, which improvement starts from. */
#ifndef OARP_CORE_DRAFTS_H
#define OARP_CORE_DRAFTS_H

#include "core/partition/partition.h"
#include "core/search/improve.h"

/* Minimum partitions of the floor's wings. Variant 0 is on the paper's grid at the best angle.
 * Others move the grid, and may favour another angle. */
partition_list partition_floor(arena *memory, workspace *job, size_t variant);

/* Passes fitted to the wings, and any loops along the walls, in a tour. Kicks are for each pass. */
draft first_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings,
                  tour_options options);

/* What is left of the plan that the request resumes, with passes added if that falls short. */
draft resumed_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings);

#endif
