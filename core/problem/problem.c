#include "core/problem/problem.h"

#include "core/floor/build.h"
#include "core/floor/stops.h"
#include "core/travel/network.h"

plan_problem state_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                         plan_notes *notes) {
    plan_request *placed = arena_copy(memory, request, 1, sizeof *request);
    placed->fleet = fleet_on_floor(memory, map, request, notes);
    return (plan_problem){placed, floor_model_build(memory, map, placed),
                          .samples = sample_table_build(memory)};
}

const route_style *style_of(arena *memory, const floor_model *floor, const sweep_settings *sweep,
                            plan_method method) {
    route_style *style = NEW(memory, route_style, 1);
    style->walls = find_wall_directions(memory, floor, sweep);
    style->penalties = penalties_of(floor, &style->walls.angles, sweep->pattern);
    style->steers_links = sweep->pattern != PATTERN_QUICKEST && method == METHOD_REFINED;
    return style;
}

pose_router router_for(arena *memory, const roadmap *roads, const route_style *style) {
    pose_router router = router_create(memory, roads);
    router.penalties = style->steers_links ? &style->penalties : NULL;
    return router;
}

typedef struct {
    plan_problem problem;
    roadmap *roads;
} preparation;

static void prepare_half(arena *memory, void *argument, size_t index) {
    preparation *work = argument;
    plan_problem *problem = &work->problem;
    if (index == 0)
        work->roads = roadmap_build(memory, problem->floor, &(segment_list){0});
    else
        problem->style =
            style_of(memory, problem->floor, &problem->request->sweep, problem->request->method);
}

plan_problem state_problem(arena *memory, const oarp_floor *map, const plan_request *request,
                           progress_meter *progress) {
    begin_stage(progress, "floor", 0);
    preparation work = {.problem = state_floor(memory, map, request, progress->notes)};
    plan_problem *problem = &work.problem;
    begin_stage(progress, "roadmap", 0.05);
    run_tasks(memory, prepare_half, &work, 2);
    choose_router(memory, work.roads, problem->request, problem->samples,
                  problem->style->walls.angles.items[0]);
    problem->roads = work.roads;
    pose_router router = router_for(memory, problem->roads, problem->style);
    problem->robots = fleet_resolve(memory, &router, problem->request);
    return *problem;
}
