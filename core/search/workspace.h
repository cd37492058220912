/* What a search works on: the floor, the ways across it, the robots, and what is swept. */
#ifndef OARP_CORE_WORKSPACE_H
#define OARP_CORE_WORKSPACE_H

#include "core/base/progress.h"
#include "core/coverage/audit.h"
#include "core/partition/angles.h"
#include "core/tour/berths.h"

typedef struct {
    arena *memory;
    const plan_request *request;
    progress_meter progress;

    const floor_model *floor;
    roadmap *roads;
    navigator way; /* for one thread alone */
    fleet robots;
    wall_directions walls;
    const route_looks *looks;
    coverage swept; /* for searching */
    coverage audit; /* for measuring */
    size_t cells_to_sweep;
    shares unattainable;        /* by the real machine, and so left out of both coverages */
    const uint64_t *attainable; /* the cells of the poses that it can sweep, or NULL for all */
    double share;               /* of the whole plan's work, which is less than 1 for a zone */
} workspace;

/* Fails if a robot's start, dock or end is blocked. */
workspace workspace_create(arena *memory, const floor_model *floor, const plan_request *request,
                           progress_meter progress);

/* For a part of the same floor, with the same ways across it. The caller gives it its robots. */
workspace workspace_within(arena *memory, const workspace *whole, const floor_model *floor,
                           const plan_request *request);

/* The same, with ways that keep to the headland, or cross the inner floor along the stripes. */
workspace workspace_on_headland(arena *memory, workspace *whole, const inner_floor *inner,
                                const segment_list *crossings);

/* Sets the walls' directions and the looks from the request. */
void workspace_aim(arena *memory, workspace *job);

/* A copy for a task to make a draft with. It reports neither stages nor progress. */
workspace workspace_copy(arena *memory, const workspace *job);

/* It shares the tiles. A plain copy would share lists too, and free them as they grow. */
workspace workspace_borrowed(arena *memory, const workspace *job);

#endif
