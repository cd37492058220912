/* The refined method: passes fitted to the minimum partition's ranks, toured, then improved.
 *
 * Each effort first does all that the one below it does, so more effort never gives a worse plan.
 */
#include "core/base/tune.h"
#include "core/fleet/share.h"
#include "core/partition/wings.h"
#include "core/refine/first.h"

enum { ANGLES_TRIED = 4 };

/* A resumed plan is mostly done, so it gets at most this share of the usual steps. */
static const double MOST_FOR_RESUMING = 0.12;
/* "auto" takes all floor that costs less than this many plain prices. */
static const double CHEAP = 8;
/* It also sweeps a floor whole, to within the first share, if that takes no more than the second
 * share longer. It tries only if the usual plan misses less than the third. */
static const double WHOLE = 0.002, WHOLE_MAY_ADD = 0.15, NEARLY_WHOLE = 0.04;

typedef struct {
    double steps_each, steps_per_corner, steps_per_cell, most_steps;
    size_t rounds;
    double heat, rebuild_share;
    size_t sharing_tries;
} effort_level;

#define LEVELS                                                                                     \
    ((const effort_level[]){                                                                       \
        {TUNE("f0", 3e7), TUNE("fc", 6e4), 0, INFINITY, (size_t)TUNE("frounds", 20),               \
         TUNE("fheat", 0.02), TUNE("frs", 0.8), 4},                                                \
        {0, 0, TUNE("nc", 7e5), TUNE("ncap", 5e9), (size_t)TUNE("nrounds", 60),                    \
         TUNE("nheat", 0.015), TUNE("nrs", 0.88), 24},                                             \
        {0, 0, TUNE("tc", 7e6), TUNE("tcap", 5e10), (size_t)TUNE("trounds", 300),                  \
         TUNE("theat", 0.04), TUNE("trs", 0.88), 64}})

/* Loops along the walls cannot be told from other legs of an earlier plan, so they start afresh. */
static bool keeps_order(const planning *job) {
    return job->request->remaining_count > 0 && job->request->edge_passes == 0;
}

static goal goal_of(const planning *job, double asked) {
    const region *target = &job->floor->target;
    /* A raster is judged at one random point of each pixel, so few pixels need more margin. */
    double noise =
        job->floor->is_raster ? 0.2 * target->lattice.pixel / sqrt(region_area(target)) : 0;
    double allowed = 1 - (asked > 0 ? asked : AUTO_COVERAGE);
    shares margin = {greater(noise - 0.0008, 0), 0.0004 + noise / 3};
    return (goal){{greater(allowed - margin.all, greater(allowed / 2, 0.0005)),
                   greater(1 - OPEN_COVERAGE - margin.open, 0.001)},
                  asked > 0 ? 0 : CHEAP};
}

static schedule schedule_for(const planning *job, oarp_effort effort, const route_list *routes) {
    double corners = 0, loose = 0;
    for (size_t r = 0; r < routes->count; r++) {
        for (size_t i = 0; i < routes->items[r].corners.count; i++) {
            corners++;
            loose += !routes->items[r].corners.items[i].settled;
        }
    }
    effort_level level = LEVELS[effort];
    double cells = (double)job->cells_to_sweep;
    double steps =
        level.steps_each + level.steps_per_corner * corners + level.steps_per_cell * cells;
    steps = greater(lesser(steps, level.most_steps), LEVELS[0].steps_per_corner * corners);
    double share = keeps_order(job) ? lesser(loose / corners, MOST_FOR_RESUMING) : 1,
           start = effort == OARP_EFFORT_FAST ? 0.15 : 0.2;
    return (schedule){.steps = steps * share,
                      .rounds = (size_t)clamp((double)level.rounds * sqrt(share * cells / 250), 6,
                                              (double)level.rounds),
                      .heat = level.heat,
                      .rebuild_share = level.rebuild_share,
                      .seed = job->request->seed * 3 + effort,
                      .progress = {start, effort == job->request->effort ? 0.95 : 0.2}};
}

static draft improved(planning *job, const goal *aim, oarp_effort effort, const draft *start) {
    begin_stage(job, "improve", 0.15);
    schedule plan = schedule_for(job, effort, &start->routes);
    return draft_improve(job->memory, job, aim, &plan, start);
}

static void partition_floor(planning *job) {
    const plan_request *request = job->request;
    begin_stage(job, "grid", 0.06);
    partition_list wholes =
        partition_at_angles(job, request->skipped_stages & SKIP_ANGLES ? 1 : ANGLES_TRIED);
    size_t main = 0;
    for (size_t i = 1; i < wholes.count; i++)
        if ((double)wholes.items[i].ranks.count <
            TUNE("main", 0.9) * (double)wholes.items[main].ranks.count)
            main = i;
    begin_stage(job, "partition", 0.07);
    if (request->solver == SOLVER_GLPK)
        wholes.items[main] = partition_grid(job->memory, &wholes.items[main].grid, SOLVER_GLPK);
    job->wings = partition_wings(job->memory, &wholes, main, request->solver);
}

/* The fast plan, before it is shared out. It may raise the goal. */
static draft fast_tours(planning *job, goal *aim) {
    bool resumes = keeps_order(job);
    size_t kicks = (size_t)TUNE("kicks", 1);
    draft first =
        resumes ? resumed_draft(job->memory, job, aim) : first_draft(job->memory, job, aim, kicks);
    if (TUNE("raw", 0)) return first;
    draft usual = improved(job, aim, OARP_EFFORT_FAST, &first);
    if (resumes || job->request->coverage > 0 || usual.missed.all > NEARLY_WHOLE) return usual;
    goal whole = goal_of(job, 1 - WHOLE);
    whole.least_price = aim->least_price;
    draft fuller = usual;
    if (!meets_goal(&usual, &whole)) {
        first = first_draft(job->memory, job, &whole, kicks);
        fuller = improved(job, &whole, OARP_EFFORT_FAST, &first);
    }
    double longest = (1 + WHOLE_MAY_ADD) * fleet_cost(job->memory, &job->robots, &usual.routes);
    if (!meets_goal(&fuller, &whole) ||
        fleet_cost(job->memory, &job->robots, &fuller.routes) > longest)
        return usual;
    *aim = whole;
    return fuller;
}

static draft shared_out(planning *job, const goal *aim, oarp_effort effort, const draft *tours) {
    begin_stage(job, "share", 0.15);
    route_list labelled = routes_copy(job->memory, &tours->routes);
    label_legs(job->memory, &job->audit, &labelled);
    deal dealt = share_tours(
        job->memory, &job->way, &job->robots, &labelled,
        (share_options){LEVELS[effort].sharing_tries, job->request->seed, keeps_order(job)});
    draft trips = {dealt.routes, .price = tours->price};
    draft_measure(job->memory, job, aim, &trips);
    /* Floor that no battery reaches cannot be bought at any price. */
    goal within_range = *aim;
    if (dealt.left_over > 0) {
        within_range.allowed.all = greater(aim->allowed.all, trips.missed.all);
        within_range.allowed.open = greater(aim->allowed.open, trips.missed.open);
    }
    job->out_of_range = dealt.left_over > 0;
    return improved(job, &within_range, effort, &trips);
}

route_list plan_refined(planning *job) {
    goal aim = goal_of(job, job->request->coverage);
    job->cells_to_sweep = (size_t)((double)coverage_missed(&job->swept).all *
                                   sample_area(&job->swept) / pow(job->floor->spacing, 2));
    partition_floor(job);
    draft tours = fast_tours(job, &aim), best = tours;
    for (oarp_effort effort = OARP_EFFORT_FAST; effort <= job->request->effort; effort++) {
        if (effort > OARP_EFFORT_FAST) tours = improved(job, &aim, effort, &tours);
        draft finished = fleet_shares(&job->robots) ? shared_out(job, &aim, effort, &tours) : tours;
        if (effort == OARP_EFFORT_FAST || draft_is_better(&finished, &best, &aim)) best = finished;
    }
    job->out_of_range = job->out_of_range && !meets_goal(&best, &aim);
    label_legs(job->memory, &job->audit, &best.routes);
    return best.routes;
}
