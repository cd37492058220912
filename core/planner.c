/* From a floor and a request to a checked plan. */
#include "core/planner.h"

#include "core/fleet/resume.h"
#include "core/partition/angles.h"
#include "core/plan/check.h"
#include "core/plan/report.h"

typedef struct {
    const oarp_floor *map;
    const plan_request *request;
    oarp_plan *plan;
} plan_call;

/* A search hides gaps between its samples, so what it may miss must be many samples' worth. */
static double search_side(const site *floor, const plan_request *request) {
    enum { SAMPLES_TO_MISS = 300 };
    double allowed =
        region_area(&floor->target) * (1 - clamp(request->coverage, AUTO_COVERAGE, 0.999));
    return clamp(sqrt(allowed * TILE_SAMPLES / SAMPLES_TO_MISS), floor->spacing / 4,
                 floor->spacing);
}

static void prepare_part(arena *memory, void *argument, size_t index) {
    planning *job = argument;
    if (index == 0) {
        job->roads = roadmap_build(memory, job->floor);
        job->angles = sweep_angles(memory, job->floor, job->request);
        job->straight_walls = straight_edges(memory, job->floor, &job->angles);
    } else {
        const sample_table *table = sample_table_build(memory);
        job->swept = coverage_create(memory, job->floor, table, job->request,
                                     search_side(job->floor, job->request), 0);
        job->audit = audit_create(memory, job->floor, table, job->request);
    }
}

static void make_plan(arena *memory, void *argument) {
    plan_call *call = argument;
    arena *output = arena_open(memory);
    planning job = {.memory = memory,
                    .request = call->request,
                    .plan = NEW(output, oarp_plan, 1),
                    .wings.memory = memory};
    begin_stage(&job, "floor", 0);
    job.floor = site_build(memory, call->map, call->request);
    begin_stage(&job, "roadmap", 0.05);
    run_tasks(memory, prepare_part, &job, 2);
    job.way = navigator_create(memory, job.roads);
    job.robots = fleet_resolve(memory, &job.way, call->request);

    route_list routes =
        call->request->method == METHOD_OARP ? plan_by_ranks(&job) : plan_refined(&job);

    begin_stage(&job, "report", 0.96);
    report_plan(output, &job, &routes);
    begin_stage(&job, "check", 0.98);
    check_routes(memory, call->map, call->request, job.plan->routes, job.plan->route_count);
    begin_stage(&job, NULL, 1);
    job.plan->blocks = arena_detach(output);
    call->plan = job.plan;
}

oarp_plan *plan_floor(const oarp_floor *floor, const plan_request *request, const plan_host *host,
                      oarp_error *error) {
    const plan_host no_host = {0};
    ledger account = {.host = host ? host : &no_host};
    arena root = {.ledger = &account};
    plan_request asked = *request;
    if (!remaining_suits(request)) asked.remaining_count = 0;
    plan_call call = {floor, &asked, NULL};
    arena_guard(&root, make_plan, &call, error);
    arena_close(&root);
    return call.plan;
}

void oarp_plan_free(oarp_plan *plan) {
    if (plan) blocks_free(plan->blocks);
}
