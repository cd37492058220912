#include "core/problem/workspace.h"

#include "core/floor/size.h"
#include "core/travel/network.h"

static const box EVERYWHERE = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};

/* A search hides gaps between its samples, so the allowed miss must span many samples. */
static double search_side(const floor_model *floor, const goal *aim) {
    enum { SAMPLES_TO_MISS = 300 };
    double allowed =
        region_area(&floor->target) * clamp(aim->allowed.all, 0.001, 1 - AUTO_COVERAGE);
    return clamp(sqrt(allowed * TILE_SAMPLES / SAMPLES_TO_MISS), floor->spacing / 4,
                 floor_tile_side(floor));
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
    space.audit = audit_create(memory, floor, problem->samples, &space.earlier);

    space.whole = coverage_window(memory, &space.audit, EVERYWHERE);
    tally beyond = leave_out_unsweepable_floor(memory, problem->roads, &space.audit);
    space.aim =
        goal_for(floor, &task->sweep, shares_of(&space.audit, beyond),
                 shares_of(&space.audit, count_doubtful_floor(problem->roads, &space.audit)));
    space.swept = coverage_of_rest(memory, floor, problem->samples, &space.earlier,
                                   search_side(floor, &space.aim), 0);
    leave_out_unsweepable_floor(memory, problem->roads, &space.swept);
    space.swept.is_rough = true;
    space.cells_to_sweep = (size_t)((double)coverage_missed(&space.swept).all *
                                    sample_area(&space.swept) / pow(floor->spacing, 2));
    return space;
}

workspace workspace_copy(arena *memory, const workspace *space) {

    workspace copy = *space;
    copy.memory = copy.progress.memory = memory;
    copy.router = router_for(memory, space->router.roads, space->style);
    copy.swept = coverage_window(memory, &space->swept, EVERYWHERE);
    copy.audit = coverage_window(memory, &space->audit, EVERYWHERE);
    return copy;
}
