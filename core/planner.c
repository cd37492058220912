/* From a floor and a request to a checked plan. */
#include "core/planner.h"

#include "core/floor/build.h"
#include "core/floor/stops.h"
#include "core/passes/remaining.h"
#include "core/report/check.h"
#include "core/report/ignored.h"
#include "core/report/report.h"
#include "core/zones/map_areas.h"
#include "core/zones/view.h"
#include "core/zones/zones.h"

typedef struct {
    const oarp_floor *map;
    plan_request *request;
    oarp_plan *plan;
} plan_call;

static void make_plan(arena *memory, void *argument) {
    plan_call *call = argument;
    plan_request *request = call->request;
    arena *output = arena_open(memory);
    oarp_plan *plan = NEW(output, oarp_plan, 1);
    progress_meter progress = {.memory = memory, .notes = &plan->notes};
    begin_stage(&progress, "floor", 0);
    request->fleet = fleet_on_floor(memory, call->map, request, &plan->notes);
    const floor_model *floor = floor_model_build(memory, call->map, request);
    workspace job = workspace_create(memory, floor, request, progress);
    solution found =
        request->zone_count > 0 ? plan_zones(&job, plan_by_map_areas) : plan_by_map_areas(&job);

    begin_stage(&job.progress, "report", 0.96);
    drop_assumed(memory, request);
    report_plan(output, &job, &found, plan);
    if (request->zone_count == 0) warn_of_ignored(request, &plan->notes);
    for (size_t i = 0; i < request->zone_count; i++) {
        plan_request own = request_in_zone(*request, &request->zones[i]);
        warn_of_ignored(&own, &plan->notes);
    }
    begin_stage(&job.progress, "check", 0.98);
    check_routes(memory, call->map, request, plan->routes, plan->route_count);
    begin_stage(&job.progress, NULL, 1);
    plan->blocks = arena_detach(output);
    call->plan = plan;
}

oarp_plan *plan_floor(const oarp_floor *floor, const plan_request *request, const plan_host *host,
                      oarp_error *error) {
    const plan_host no_host = {0};
    ledger account = {.host = host ? host : &no_host};
    arena root = {.ledger = &account};
    plan_request asked = *request;
    if (request->zone_count == 0 && !remaining_suits(request)) asked.earlier.remaining_count = 0;
    plan_call call = {floor, &asked, NULL};
    arena_guard(&root, make_plan, &call, error);
    arena_close(&root);
    return call.plan;
}

void oarp_plan_free(oarp_plan *plan) {
    if (plan) blocks_free(plan->blocks);
}
