/* The paper's method: one grid, its fewest ranks, and a tour of their centre lines. */
#include "core/fleet/resume.h"
#include "core/fleet/share.h"
#include "core/plan/planning.h"

enum { ANGLES_TRIED = 4, LONG_RANK = 300, MOST_KICKS = 200000 };
static const size_t KICKS_PER_PASS[] = {0, 10, 100}, SHARING_TRIES[] = {4, 16, 64};

typedef struct {
    const planning *job;
    point offset;
    partition *cuts;
    size_t first; /* the angle of task 0 */
} partitioning;

static void partition_at_angle(arena *memory, void *argument, size_t index) {
    const partitioning *work = argument;
    index += work->first;
    grid cells = grid_lay(memory, work->job->floor, work->job->angles.items[index], work->offset);
    work->cuts[index] = partition_grid(memory, &cells, SOLVER_MATCHING);
}

partition_list partition_at_angles(arena *memory, const planning *job, size_t count, point offset) {
    partitioning work = {job, offset, NEW(memory, partition, count), 0};
    partition_at_angle(memory, &work, 0);
    /* Where ranks are very long, turns hardly count, and another angle has nothing to gain. */
    if (work.cuts[0].grid.count > LONG_RANK * work.cuts[0].ranks.count) count = 1;
    if (count > job->angles.count) count = job->angles.count;
    work.first = 1;
    run_tasks(memory, partition_at_angle, &work, count - 1);
    return (partition_list){memory, work.cuts, count, count};
}

void add_any_pass(planning *job, chain_set *chains) {
    const roadmap *roads = job->roads;
    stamp_list stamps = {.memory = job->memory};
    segment best = {{0, 0}, {0, 0}};
    int64_t most = 0;
    for (size_t node = 0; node < roads->nodes.count; node++) {
        point at = roads->nodes.points[node];
        segment pass = {at, plus(at, (point){2 * SHORTEST_LEG, 0})};
        if (!site_clear(job->floor, pass.from, pass.to)) continue;
        stamps.count = 0;
        stamp_leg(&job->swept, pass, job->floor->spacing, &stamps);
        int64_t samples = stamps_missed(&stamps).all;
        if (samples > most) best = pass;
        if (samples > most) most = samples;
    }
    if (most > 0) chain_add_pass(chains, best);
}

void add_rank_passes(arena *memory, navigator *way, const partition *cut, segment_list *passes) {
    interval_list parts = {.memory = memory};
    for (size_t r = 0; r < cut->ranks.count; r++) {
        check_cancelled(memory);
        segment line = rank_line(cut, &cut->ranks.items[r]);
        point direction = direction_to(line.from, line.to);
        site_drivable_parts(way->roads->floor, line, &parts);
        for (size_t i = 0; i < parts.count; i++) {
            segment pass = {stepped(line.from, direction, parts.items[i].from),
                            stepped(line.from, direction, parts.items[i].to)};
            if (distance(pass.from, pass.to) >= greater(cut->grid.side / 32, SHORTEST_LEG) &&
                pass_join_roadmap(way, &pass) != NO_REGION)
                PUSH(passes, pass);
        }
    }
}

/* Of the walls' angles, the one that needs the fewest ranks for each cell. */
static grid best_grid(planning *job) {
    partition_list cuts = partition_at_angles(job->memory, job, ANGLES_TRIED, (point){0, 0});
    const partition *best = cuts.items;
    for (const partition *cut = cuts.items; cut < cuts.items + cuts.count; cut++)
        if (cut->ranks.count * best->grid.count < best->ranks.count * cut->grid.count) best = cut;
    return best->grid;
}

static chain_set rank_chains(planning *job) {
    arena *memory = job->memory;
    chain_set chains = chains_create(memory);
    segment_list passes = {.memory = memory}, unswept = {.memory = memory};
    add_rank_passes(memory, &job->way, job->wings.items, &passes);
    if (job->request->swept_count + job->request->remaining_count > 0) {
        stamp_list scratch = {.memory = memory};
        add_remaining_chains(memory, &job->way, job->request, &job->swept, &chains);
        for (size_t i = 0; i < passes.count; i++)
            add_unswept_parts(&job->swept, passes.items[i], &scratch, &unswept);
        passes = unswept;
    }
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&chains, passes.items[i]);
    if (chains.starts.count + job->request->swept_count == 0) add_any_pass(job, &chains);
    return chains;
}

route_list plan_by_ranks(planning *job) {
    const plan_request *request = job->request;
    begin_stage(job, "grid", 0.2);
    grid cells = best_grid(job);
    begin_stage(job, "partition", 0.3);
    PUSH(&job->wings, partition_grid(job->memory, &cells, request->solver));

    begin_stage(job, "tour", 0.5);
    chain_set chains = rank_chains(job);
    size_t kicks = KICKS_PER_PASS[request->effort] * chains.starts.count;
    tour_options options = {.kicks = kicks < MOST_KICKS ? kicks : MOST_KICKS,
                            .seed = request->seed};
    route_list tours = request->remaining_count > 0
                           ? tour_remaining(job->memory, &job->way, &job->robots, &chains)
                           : tour_chains(job->memory, &job->way, &job->robots, &chains, options);
    if (!fleet_shares(&job->robots)) return tours;

    begin_stage(job, "share", 0.85);
    deal dealt = share_tours(job->memory, &job->way, &job->robots, &tours,
                             (share_options){SHARING_TRIES[request->effort], request->seed,
                                             request->remaining_count > 0});
    job->out_of_range = dealt.left_over > 0;
    return dealt.routes;
}
