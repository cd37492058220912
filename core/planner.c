/* From a floor and a request to a checked plan. docs/method.md follows these stages:
 * problem -> tasks -> propose -> order -> improve -> split -> schedule -> report -> check. */
#include "core/planner.h"

#include "core/coverage/switching.h"
#include "core/patterns/layout.h"
#include "core/report/check.h"
#include "core/report/check_shift.h"
#include "core/report/report.h"
#include "core/schedule/shift.h"
#include "core/stages/stages.h"
#include "core/zones/itinerary.h"

static draft follow_pattern(const attempt *work) {
    draft tours = {0}, best = {0};
    for (oarp_effort effort = work->first_effort; effort <= work->space->request->effort;
         effort++) {
        tours = propose_and_order(work, effort, tours);
        /* On a vast floor, a fleet's first split is as good as any, so only that is improved. */
        bool keeps_split =
            effort > work->first_effort && work->space->robots.count > 1 && is_vast(work->space);
        draft trips = keeps_split ? improve_trips(work, effort, best)
                                  : split(work, effort, improve(work, effort, &tours));
        if (effort == work->first_effort || draft_is_better(&trips, &best, &work->aim))
            best = trips;
    }
    return best;
}

/* The simplest pattern that meets the goal is the one that a person would draw. But work that is
 * split has many more links, so there a search gets its chance too. */
static solution sweep(workspace *space) {
    draft best = {0};
    attempt chosen = {0}, work;
    for (const pattern *const *next = patterns_for(space); *next; next++) {
        bool is_done = chosen.space && meets_goal(best.missed, &space->aim);
        if (is_done && !(work_is_split(&space->robots) && (*next)->moves == MOVE_ALL)) continue;
        if (!begin_attempt(space, *next, &work)) continue;
        if (is_done) work.aim = goal_to_match(work.aim, best.missed);
        draft found = follow_pattern(&work);
        if (chosen.space || next[1]) draft_measure(space->memory, space, &space->aim, &found);
        if (chosen.space && !draft_is_better(&found, &best, is_done ? &work.aim : &space->aim))
            continue;
        best = found;
        chosen = work;
    }
    switch_tool(&chosen, &best.routes);
    for (size_t r = 0; r < best.routes.count; r++)
        cut_out_idle_parts(space->memory, space->floor, &best.routes.items[r]);
    return (solution){best.routes, best.layout,
                      best.out_of_range && !meets_goal(best.missed, &space->aim), false};
}

static solution stay_parked(arena *memory, const robot_state *robot) {
    route_list routes = {.memory = memory};
    PUSH(&routes, route_create(memory));
    routes.items->yaw = robot->start.yaw;
    PUSH(&routes.items->corners, (corner){.at = robot->start.at});
    return (solution){routes, layout_create(memory, (point){1, 0}, 0), false, false};
}

static solution sweep_tasks(arena *memory, const plan_problem *problem, const task_list *tasks,
                            progress_meter *progress) {
    if (problem->robots.items->is_parked) return stay_parked(memory, problem->robots.items);
    if (is_whole_floor(tasks->items)) {
        workspace space = workspace_open(memory, problem, tasks->items, problem->robots, *progress);
        solution found = sweep(&space);
        *progress = space.progress;
        return found;
    }
    return follow_itinerary(memory, problem, tasks, progress, sweep);
}

typedef struct {
    const oarp_floor *map;
    const plan_request *request;
    oarp_plan *plan;
} plan_call;

static void make_plan(arena *memory, void *argument) {
    plan_call *call = argument;
    arena *output = arena_open(memory);
    oarp_plan *plan = NEW(output, oarp_plan, 1);
    progress_meter progress = {.memory = memory, .notes = &plan->notes};

    const plan_problem problem = state_problem(memory, call->map, call->request, &progress);
    const task_list tasks = list_tasks(memory, &problem);
    solution found = sweep_tasks(memory, &problem, &tasks, &progress);
    begin_stage(&progress, "schedule", 0.95);
    printed_routes printed = schedule_shift(memory, &problem, &found);
    begin_stage(&progress, "report", 0.96);
    report_plan(output, memory, &problem, &found, &printed, plan);
    begin_stage(&progress, "check", 0.98);
    check_routes(memory, call->map, problem.request, plan->routes, plan->route_count);
    check_shift(memory, problem.request, plan);
    begin_stage(&progress, NULL, 1);

    plan->blocks = arena_detach(output);
    call->plan = plan;
}

oarp_plan *plan_floor(const oarp_floor *floor, const plan_request *request, const plan_host *host,
                      oarp_error *error) {
    plan_call call = {floor, request, NULL};
    arena_run(host, make_plan, &call, error);
    return call.plan;
}

void oarp_plan_free(oarp_plan *plan) {
    if (plan) blocks_free(plan->blocks);
}
