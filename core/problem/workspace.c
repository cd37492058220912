#include "core/problem/workspace.h"

#include "core/floor/build.h"
#include "core/travel/network.h"

/* A search hides gaps between its samples, so the allowed miss must span many samples. */
static double search_side(const floor_model *floor, const sweep_settings *sweep) {
    enum { SAMPLES_TO_MISS = 300 };
    double allowed =
        region_area(&floor->target) * (1 - clamp(sweep->coverage, AUTO_COVERAGE, 0.999));
    return clamp(sqrt(allowed * TILE_SAMPLES / SAMPLES_TO_MISS), floor->spacing / 4,
                 floor_tile_side(floor));
}

static shares shares_of(const coverage *swept, tally part) {
    return (shares){(double)part.all / greater((double)swept->total.all, 1),
                    (double)part.open / greater((double)swept->total.open, 1)};
}

static tally leave_out_unsweepable_floor(arena *memory, const roadmap *roads, coverage *swept) {
    tally beyond = leave_out_beyond_network(roads, swept);
    tally cramped = coverage_leave_out(memory, swept, &swept->floor->cramped);
    return (tally){beyond.all + cramped.all, beyond.open + cramped.open};
}

workspace workspace_open(arena *memory, const plan_problem *problem, const sweep_task *task,
                         fleet robots, progress_meter progress) {
    const plan_request *request = problem->request;
    task_floor part = floor_of_task(memory, problem, task, &request->earlier);
    const floor_model *floor = part.floor;
    workspace space = {request,
                       task,
                       floor,
                       part.earlier,
                       problem->style,
                       robots,
                       .share = 1,
                       .memory = memory,
                       .progress = progress};
    if (floor != problem->floor || request->stripes_count > 0)
        space.style = style_of(memory, floor, &task->sweep, request->method);
    space.router = router_for(memory, problem->roads, space.style);
    space.swept = coverage_of_rest(memory, floor, problem->samples, &space.earlier,
                                   search_side(floor, &task->sweep), 0);
    space.audit = audit_create(memory, floor, problem->samples, &space.earlier);

    leave_out_unsweepable_floor(memory, problem->roads, &space.swept);
    tally beyond = leave_out_unsweepable_floor(memory, problem->roads, &space.audit);
    space.aim =
        goal_for(floor, &task->sweep, shares_of(&space.audit, beyond),
                 shares_of(&space.audit, count_doubtful_floor(problem->roads, &space.audit)));
    space.cells_to_sweep = (size_t)((double)coverage_missed(&space.swept).all *
                                    sample_area(&space.swept) / pow(floor->spacing, 2));
    return space;
}

workspace workspace_copy(arena *memory, const workspace *space) {
    const box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    workspace copy = *space;
    copy.memory = copy.progress.memory = memory;
    copy.router = router_for(memory, space->router.roads, space->style);
    copy.swept = coverage_window(memory, &space->swept, everywhere);
    copy.audit = coverage_window(memory, &space->audit, everywhere);
    return copy;
}
