#include "core/search/workspace.h"

/* A search hides gaps between its samples, so what it may miss must be many samples' worth. */
static double search_side(const floor_model *floor, const plan_request *request) {
    enum { SAMPLES_TO_MISS = 300 };
    double allowed =
        region_area(&floor->target) * (1 - clamp(request->coverage, AUTO_COVERAGE, 0.999));
    return clamp(sqrt(allowed * TILE_SAMPLES / SAMPLES_TO_MISS), floor->spacing / 4,
                 floor->spacing);
}

static void prepare_part(arena *memory, void *argument, size_t index) {
    workspace *job = argument;
    if (index == 0) {
        job->roads = roadmap_build(memory, job->floor);
        job->walls = find_wall_directions(memory, job->floor, job->request);
    } else {
        const sample_table *table = sample_table_build(memory);
        job->swept = coverage_create(memory, job->floor, table, job->request,
                                     search_side(job->floor, job->request), 0);
        job->audit = audit_create(memory, job->floor, table, job->request);
    }
}

workspace workspace_create(arena *memory, const floor_model *floor, const plan_request *request,
                           progress_meter progress) {
    workspace job = {.memory = memory, .request = request, .progress = progress, .floor = floor};
    begin_stage(&job.progress, "roadmap", 0.05);
    run_tasks(memory, prepare_part, &job, 2);
    job.way = navigator_create(memory, job.roads);
    job.robots = fleet_resolve(memory, &job.way, request);
    job.cells_to_sweep = (size_t)((double)coverage_missed(&job.swept).all *
                                  sample_area(&job.swept) / pow(floor->spacing, 2));
    return job;
}

workspace workspace_copy(arena *memory, const workspace *job) {
    const box everywhere = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    workspace copy = *job;
    copy.memory = copy.progress.memory = memory;
    copy.way = navigator_create(memory, job->roads);
    copy.swept = coverage_window(memory, &job->swept, everywhere);
    copy.audit = coverage_window(memory, &job->audit, everywhere);
    return copy;
}
