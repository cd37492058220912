/* The paper's method: one grid, its fewest ranks, and a tour of their centre lines. */
#include "core/fleet/share.h"
#include "core/methods/methods.h"
#include "core/passes/ranks.h"
#include "core/passes/remaining.h"

enum { ANGLES_TRIED = 4, MOST_KICKS = 200000 };
static const size_t KICKS_PER_PASS[] = {0, 10, 100}, SHARING_TRIES[] = {4, 16, 64};

/* Of the walls' angles, the one that needs the fewest ranks for each cell. */
static grid best_grid(workspace *job) {
    partition_list cuts = partition_at_angles(job->memory, job->floor, &job->walls.angles,
                                              ANGLES_TRIED, (point){0, 0});
    const partition *best = cuts.items;
    for (const partition *cut = cuts.items; cut < cuts.items + cuts.count; cut++)
        if (cut->ranks.count * best->grid.count < best->ranks.count * cut->grid.count) best = cut;
    return best->grid;
}

static chain_set rank_chains(workspace *job, const partition *cut) {
    arena *memory = job->memory;
    chain_set chains = chains_create(memory);
    segment_list passes = {.memory = memory}, unswept = {.memory = memory};
    add_rank_passes(memory, &job->way, cut, &passes);
    if (job->request->earlier.swept_count + job->request->earlier.remaining_count > 0) {
        stamp_list scratch = {.memory = memory};
        add_remaining_chains(memory, &job->way, job->request, &job->swept, &chains);
        for (size_t i = 0; i < passes.count; i++)
            add_unswept_parts(&job->swept, passes.items[i], &scratch, &unswept);
        passes = unswept;
    }
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&chains, passes.items[i]);
    if (job->request->earlier.swept_count == 0)
        add_pass_if_none(memory, job->roads, &job->swept, &chains);
    return chains;
}

solution plan_by_ranks(workspace *job) {
    const plan_request *request = job->request;
    begin_stage(&job->progress, "grid", 0.2);
    grid cells = best_grid(job);
    begin_stage(&job->progress, "partition", 0.3);
    partition_list wings = {.memory = job->memory};
    PUSH(&wings, partition_grid(job->memory, &cells, request->solver));

    begin_stage(&job->progress, "tour", 0.5);
    chain_set chains = rank_chains(job, wings.items);
    size_t kicks = KICKS_PER_PASS[request->effort] * chains.starts.count;
    tour_options options = {.kicks = kicks < MOST_KICKS ? kicks : MOST_KICKS,
                            .seed = request->seed};
    route_list tours = request->earlier.remaining_count > 0
                           ? tour_remaining(job->memory, &job->way, &job->robots, &chains)
                           : tour_chains(job->memory, &job->way, &job->robots, &chains, options);
    if (!fleet_shares(&job->robots)) return (solution){tours, wings, .out_of_range = false};

    begin_stage(&job->progress, "share", 0.85);
    deal dealt = share_tours(job->memory, &job->way, &job->robots, &tours,
                             (share_options){SHARING_TRIES[request->effort], request->seed,
                                             request->earlier.remaining_count > 0, false});
    return (solution){dealt.routes, wings, .out_of_range = dealt.left_over > 0};
}
