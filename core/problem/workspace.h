/* One task in hand: what the stages need to know of it, and one thread's working state. */
#ifndef OARP_CORE_WORKSPACE_H
#define OARP_CORE_WORKSPACE_H

#include "core/problem/goal.h"
#include "core/problem/tasks.h"

typedef struct {
    const plan_request *request;
    const sweep_task *task;
    const floor_model *floor;
    resumed_work earlier;
    const route_style *style;
    fleet robots; /* that share the task, each with where it begins and ends it */
    goal aim;
    size_t cells_to_sweep;
    double share; /* of the whole plan's work */

    arena *memory;
    progress_meter progress;
    pose_router router;
    coverage swept; /* for searching */
    coverage audit; /* for measuring */
    coverage whole; /* for switching the tool: the audit, with nothing left out */
} workspace;

/* The coverages leave out what earlier plans swept, and all but `whole` what the machine cannot. */
workspace workspace_open(arena *memory, const plan_problem *problem, const sweep_task *task,
                         fleet robots, progress_meter progress);

/* For another thread. It reports neither stages nor progress. */
workspace workspace_copy(arena *memory, const workspace *space);

#endif
