/* The ranks or the stripes that a plan started from, as its report shows them. */
#ifndef OARP_CORE_LAYOUT_H
#define OARP_CORE_LAYOUT_H

#include "core/partition/partition.h"
#include "core/request/rank.h"

typedef struct layout {
    LIST(plan_rank) ranks;
    size_t cell_count;
    point direction; /* in the floor's axes */
    size_t edge_passes;
} layout;

layout *layout_create(arena *memory, point direction, size_t edge_passes);
layout *layout_of_partitions(arena *memory, const floor_model *floor, const partition_list *cuts,
                             size_t edge_passes);
void layout_add_stripe(layout *laid, const floor_model *floor, segment line);

/* The direction is that of the first part. */
void layout_add_part(layout *whole, const layout *part);

#endif
