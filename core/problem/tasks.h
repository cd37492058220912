/* A task is a part of the floor that is swept in one visit, with one set of settings. */
#ifndef OARP_CORE_TASKS_H
#define OARP_CORE_TASKS_H

#include "core/problem/problem.h"

typedef struct {
    size_t zone; /* in the request, from 1; 0 if it has no zones */
    /* One work area or separate piece of floor, if there are several. It narrows the zone. */
    const oarp_shape *work_area;
    sweep_settings sweep;
} sweep_task;

typedef LIST(sweep_task) task_list;

/* In the order of their zones. A request with no zones has one, unless its map asks for more. */
task_list list_tasks(arena *memory, const plan_problem *problem);

/* The task of a whole zone. `zone` counts from 0. */
static inline sweep_task zone_task(const plan_request *request, size_t zone) {
    return (sweep_task){zone + 1, NULL, request->zones[zone].sweep};
}

static inline bool is_whole_floor(const sweep_task *task) {
    return !task->zone && !task->work_area;
}

/* What a task has to sweep. It takes much memory, so it is made whenever it is needed. */
typedef struct {
    const floor_model *floor;
    resumed_work earlier; /* the part that counts for this task */
    bool is_off_floor;    /* it has no floor that a robot can reach */
    bool is_begun;        /* by the plan that is resumed */
} task_floor;

task_floor floor_of_task(arena *memory, const plan_problem *problem, const sweep_task *task,
                         const resumed_work *earlier);

/* Only the legs that were really swept, on which all figures are measured. */
resumed_work without_assumed(arena *memory, const swept_leg *legs, size_t count);

/* The shares of its floor that its earlier work leaves. */
shares still_missed(arena *memory, const plan_problem *problem, const task_floor *part);

#endif
