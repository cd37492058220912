#include "core/zones/zones.h"

#include "core/fleet/share.h"
#include "core/zones/rota.h"
#include "core/zones/visits.h"

/* Docks are chosen from a tour, and there is none yet, so the zones' nodes stand in for it. */
static void choose_docks(workspace *job, const zone_survey *zones) {
    arena *scratch = arena_open(job->memory);
    route all = route_create(scratch);
    for (size_t z = 0; z < zones->count; z++)
        for (size_t i = 0; i < zones->items[z].nodes.count; i++)
            PUSH(&all.corners,
                 (corner){.at = job->roads->nodes.points[zones->items[z].nodes.items[i]]});
    for (size_t node = 0; zones->count == 0 && node < job->roads->nodes.count; node++)
        PUSH(&all.corners, (corner){.at = job->roads->nodes.points[node]});
    route_list tours = {.memory = scratch};
    for (all.robot = 0; all.robot < job->robots.count; all.robot++) PUSH(&tours, all);
    choose_starts(&job->way, &job->robots, &tours);
    arena_close(scratch);
}

static visit_list *list_visits(const workspace *job, const index_list *rota) {
    visit_list *visits = NEW(job->memory, visit_list, job->robots.count);
    for (size_t r = 0; r < job->robots.count; r++) {
        visits[r].memory = job->memory;
        for (size_t i = 0; i < rota[r].count; i++)
            PUSH(&visits[r], (visit){.zone = rota[r].items[i]});
    }
    return visits;
}

/* Shared zones come last, so that they can make up for what else each of their robots does. */
static void plan_all_visits(zone_work *work) {
    size_t robots = work->job->robots.count;
    size_t *crew = NEW(work->job->memory, size_t, work->zones.count);
    for (size_t r = 0; r < robots; r++)
        for (size_t i = 0; i < work->visits[r].count; i++) crew[work->visits[r].items[i].zone]++;
    for (size_t r = 0; r < robots; r++)
        for (size_t i = 0; i < work->visits[r].count; i++)
            if (crew[work->visits[r].items[i].zone] == 1)
                plan_visits(work, work->visits[r].items[i].zone);
    for (size_t zone = 0; zone < work->zones.count; zone++)
        if (crew[zone] > 1) plan_visits(work, zone);
}

static route_list paths_of(const zone_work *work) {
    route_list paths = {.memory = work->job->memory};
    for (size_t r = 0; r < work->job->robots.count; r++)
        for (size_t i = 0; i < work->visits[r].count; i++)
            if (work->visits[r].items[i].path.corners.count > 1)
                PUSH(&paths, work->visits[r].items[i].path);
    return paths;
}

/* Each of one robot's paths begins where the last one ends. */
static route_list joined(workspace *job, route_list paths) {
    if (paths.count == 0) {
        chain_set none = chains_create(job->memory);
        return tour_chains(job->memory, &job->way, &job->robots, &none, (tour_options){0});
    }
    for (const route *next = paths.items + 1; next < paths.items + paths.count; next++)
        append_legs(&paths.items->corners, next->corners.items, 0, next->corners.count - 1);
    paths.count = 1;
    return paths;
}

solution plan_zones(workspace *job, solution (*plan_one)(workspace *)) {
    begin_stage(&job->progress, "zones", 0.056);
    zone_work work = {job, plan_one, survey_zones(job->memory, job),
                      .whole = {.wings.memory = job->memory, .stripes.memory = job->memory}};
    if (fleet_shares(&job->robots)) choose_docks(job, &work.zones);
    measure_gaps(job->memory, job, &work.zones);
    work.visits = list_visits(job, draw_up_rota(job->memory, job, &work.zones));
    for (size_t z = 0; z < work.zones.count; z++)
        work.seconds_in_all += zone_seconds(&work.zones.items[z], &job->floor->robot);
    plan_all_visits(&work);

    route_list paths = paths_of(&work);
    if (!fleet_shares(&job->robots)) {
        work.whole.routes = joined(job, paths);
        return work.whole;
    }
    begin_stage(&job->progress, "share", 0.95);
    deal trips = cut_into_trips(job->memory, &job->way, &job->robots, &paths);
    work.whole.routes = trips.routes;
    work.whole.out_of_range = trips.left_over > 0;
    return work.whole;
}
