/* The refined method: passes fitted to the minimum partition's ranks, toured, then improved.
 *
 * Each effort first does all that the one below it does, so more effort never gives a worse plan.
 */
#include "core/fleet/battery.h"
#include "core/fleet/share.h"
#include "core/methods/drafts.h"
#include "core/methods/striped.h"

enum {
    MOST_DRAFTS = 8,
    THOROUGH_DRAFTS = 4,
    MOST_CELLS_FOR_DRAFTS = 20000,

    FEWEST_ROUNDS = 6,
    CELLS_FOR_ALL_ROUNDS = 250
};

/* Beyond two, further first drafts may add this share to the steps of normal effort. */
static const double FOR_DRAFTS = 0.15;
/* Whoever asks for the quickest route will wait this many times as long for 2% less time. */
static const double FOR_QUICKEST = 2.5;
/* A resumed plan is mostly done, so it gets at most this share of the usual steps. */
static const double MOST_FOR_RESUMING = 0.12;

/* "auto" sweeps a floor whole if that adds no more than the first share to the time. It tries if
 * the floor has few corners, or is nearly whole already. */
static const double WHOLE_MAY_ADD = 0.15, NEARLY_WHOLE = 0.01;
enum { CORNERS_OF_A_PLAIN_FLOOR = 160 };
/* Zones that keep a draft further than the first share from its goal make that goal impossible. At
 * most the second share is then given up. */
static const double FAR_SHORT = 0.003, MOST_GIVEN_UP = 0.01;

typedef struct {
    double least_steps, steps_per_corner, steps_per_cell, most_steps;
    size_t deals, sharing_tries; /* for each deal */
    schedule plan;
} effort_level;

static const effort_level LEVELS[] = {
    [OARP_EFFORT_FAST] =
        {.least_steps = 3e7,
         .steps_per_corner = 6e4,
         .most_steps = INFINITY,
         .deals = 1,
         .sharing_tries = 4,
         .plan = {.rounds = 30, .heat = 0.02, .rebuild_share = 0.75, .least_gain = 0.005}},
    [OARP_EFFORT_NORMAL] = {.steps_per_corner = 1e6,
                            .steps_per_cell = 3e5,
                            .most_steps = 2.6e9,
                            .deals = 3,
                            .sharing_tries = 12,
                            .plan = {.rounds = 100, .heat = 0.015, .rebuild_share = 0.88}},
    [OARP_EFFORT_THOROUGH] = {.steps_per_corner = 1e7,
                              .steps_per_cell = 2.5e6,
                              .most_steps = 3e10,
                              .deals = 6,
                              .sharing_tries = 24,
                              .plan = {.rounds = 300, .heat = 0.03, .rebuild_share = 0.88}},
};

/* Loops along the walls cannot be told from other legs of an earlier plan, so they start afresh. */
static bool keeps_order(const workspace *job) {
    return job->request->earlier.remaining_count > 0 && job->request->sweep.edge_passes == 0;
}

static schedule schedule_for(const workspace *job, oarp_effort effort, const route_list *routes) {
    double corners = 0, loose = 0;
    for (size_t r = 0; r < routes->count; r++) {
        for (size_t i = 0; i < routes->items[r].corners.count; i++) {
            corners++;
            loose += !routes->items[r].corners.items[i].settled;
        }
    }
    effort_level level = LEVELS[effort];
    if (job->request->sweep.pattern == PATTERN_QUICKEST && effort == OARP_EFFORT_NORMAL) {
        level.steps_per_corner *= FOR_QUICKEST;
        level.steps_per_cell *= FOR_QUICKEST;
        level.most_steps *= FOR_QUICKEST;
    }
    double cells = (double)job->cells_to_sweep;
    double steps = level.least_steps * job->share + level.steps_per_corner * corners +
                   level.steps_per_cell * cells;
    steps =
        greater(lesser(steps, level.most_steps * job->share), LEVELS[0].steps_per_corner * corners);
    double share = keeps_order(job) ? lesser(loose / corners, MOST_FOR_RESUMING) : 1;
    double rounds =
        (double)level.plan.rounds * lesser(sqrt(share * cells / CELLS_FOR_ALL_ROUNDS), 1);
    schedule plan = level.plan;
    plan.steps = steps * share;
    plan.rounds = (size_t)greater(rounds, FEWEST_ROUNDS);
    plan.seed = job->request->seed * 3 + effort;
    /* Each effort takes about ten times as long as the one below. */
    double end = effort == job->request->effort ? 0.95 : job->progress.done + 0.05;
    if (fleet_shares(&job->robots) && job->progress.done < 0.5)
        end = (job->progress.done + end) / 2;
    plan.progress = (interval){job->progress.done, lesser(end, 0.95)};
    return plan;
}

static draft improved(workspace *job, const goal *aim, oarp_effort effort, const draft *start) {
    begin_stage(&job->progress, "improve", 0.15);
    schedule plan = schedule_for(job, effort, &start->routes);
    return draft_improve(job->memory, job, aim, &plan, start);
}

static draft fresh_draft(workspace *job, const goal *aim, const partition_list *wings,
                         size_t variant) {

    draft first = first_draft(job->memory, job, aim, wings, variant);
    return improved(job, aim, OARP_EFFORT_FAST, &first);
}

typedef struct {
    const workspace *job;
    const goal *aim;
    oarp_effort effort; /* that the best of them will get */
    draft drafts[MOST_DRAFTS];
} drafting;

static void make_draft(arena *memory, void *argument, size_t index) {
    drafting *work = argument;
    arena *scratch = arena_open(memory);
    workspace own = workspace_copy(scratch, work->job);
    size_t variant = 1 + index + (work->effort == OARP_EFFORT_THOROUGH ? MOST_DRAFTS : 0);
    partition_list wings = partition_floor(scratch, &own, variant);
    draft other = fresh_draft(&own, work->aim, &wings, variant);
    if (work->effort == OARP_EFFORT_THOROUGH)
        other = improved(&own, work->aim, OARP_EFFORT_NORMAL, &other);
    other.routes = routes_copy(memory, &other.routes);
    work->drafts[index] = other;
    arena_close(scratch);
}

/* Improvement keeps a route's outline, so other outlines are first tried at the effort below. */
static draft best_of_drafts(workspace *job, const goal *aim, oarp_effort effort, draft best) {
    /* On a very large floor, good and bad luck even out within each draft. */
    if (keeps_order(job) || job->cells_to_sweep > MOST_CELLS_FOR_DRAFTS) return best;
    double affordable = FOR_DRAFTS * schedule_for(job, OARP_EFFORT_NORMAL, &best.routes).steps /
                        schedule_for(job, OARP_EFFORT_FAST, &best.routes).steps;
    size_t count = 2 * (size_t)(clamp(affordable, 2, MOST_DRAFTS) / 2);
    if (effort == OARP_EFFORT_THOROUGH) count = THOROUGH_DRAFTS;
    drafting work = {.job = job, .aim = aim, .effort = effort};
    run_tasks(job->memory, make_draft, &work, count);
    for (size_t i = 0; i < count; i++)
        if (draft_is_better(&work.drafts[i], &best, aim)) best = work.drafts[i];
    return best;
}

static bool may_sweep_whole(const workspace *job, const draft *usual) {
    size_t corners = 0;
    for (size_t r = 0; r < job->floor->target_outline.ring_count; r++)
        corners += job->floor->target_outline.rings[r].point_count;
    return job->request->sweep.coverage == 0 &&
           (corners <= CORNERS_OF_A_PLAIN_FLOOR || usual->missed.all < NEARLY_WHOLE);
}

/* The fast plan, before it is shared out. It may raise the goal. */
static draft fast_tours(workspace *job, const partition_list *wings, goal *aim) {
    if (keeps_order(job)) {
        draft kept = resumed_draft(job->memory, job, aim, wings);
        return improved(job, aim, OARP_EFFORT_FAST, &kept);
    }
    draft usual = fresh_draft(job, aim, wings, 0);
    if (!may_sweep_whole(job, &usual)) return usual;
    goal whole = goal_of(job, 1 - WHOLE);
    whole.least_price = aim->least_price;
    draft fuller = meets_goal(usual.missed, &whole) ? usual : fresh_draft(job, &whole, wings, 0);
    double longest = (1 + WHOLE_MAY_ADD) * fleet_cost(job->memory, &job->robots, &usual.routes);
    if (!meets_goal(fuller.missed, &whole) ||
        fleet_cost(job->memory, &job->robots, &fuller.routes) > longest)
        return usual;
    *aim = whole;
    return fuller;
}

/* Beside a zone there may be strips that the tool cannot enter. A draft that tried to make up for
 * them chased slivers at any price, so it is made again for a goal that can be met. */
static draft attainable_tours(workspace *job, const partition_list *wings, goal *aim) {
    draft fullest = fast_tours(job, wings, aim);
    if (!job->floor->has_tool_off || fullest.missed.all < aim->allowed.all + FAR_SHORT)
        return fullest;
    aim->allowed.all = fullest.missed.all + lesser(aim->allowed.all, MOST_GIVEN_UP);
    return fast_tours(job, wings, aim);
}

/* Floor that no battery reaches cannot be bought at any price. */
static goal within_range(const goal *aim, const draft *trips) {
    goal lower = *aim;
    if (!trips->out_of_range) return lower;
    lower.allowed.all = greater(aim->allowed.all, trips->missed.all);
    lower.allowed.open = greater(aim->allowed.open, trips->missed.open);
    return lower;
}

static bool has_recharges(const route_list *trips) {
    for (size_t r = 1; r < trips->count; r++)
        if (trips->items[r].robot == trips->items[r - 1].robot) return true;
    return false;
}

/* Improvement may leave a trip with no work, or two that fit one charge. */
static draft improved_trips(workspace *job, const goal *aim, oarp_effort effort, draft trips) {
    goal lower = within_range(aim, &trips);
    trips = improved(job, &lower, effort, &trips);
    while (has_recharges(&trips.routes)) {
        label_legs(job->memory, &job->audit, &trips.routes, false);
        if (!spare_recharges(job->memory, &job->robots, &trips.routes)) break;
        trips = improved(job, &lower, OARP_EFFORT_FAST, &trips);
    }
    return trips;
}

static draft dealt_draft(workspace *job, const goal *aim, const route_list *tours, prices price,
                         share_options options) {
    begin_stage(&job->progress, "share", 0.15);
    deal dealt = share_tours(job->memory, &job->way, &job->robots, tours, options);
    draft trips = {dealt.routes, .price = price, .out_of_range = dealt.left_over > 0};
    draft_measure(job->memory, job, aim, &trips);
    return improved_trips(job, aim, OARP_EFFORT_FAST, trips);
}

/* Improvement hands little work from one robot to another, so several deals get a quick try. */
static draft shared_out(workspace *job, const goal *aim, oarp_effort effort, const draft *tours) {
    route_list labelled = routes_copy(job->memory, &tours->routes);
    label_legs(job->memory, &job->audit, &labelled, false);
    share_options options =
        sharing_for(job, LEVELS[effort].sharing_tries, job->request->sweep.edge_passes);
    options.keep_order |= keeps_order(job);
    draft best = dealt_draft(job, aim, &labelled, tours->price, options);
    if (effort == OARP_EFFORT_FAST) return best;
    for (size_t i = 1; i < LEVELS[effort].deals && !keeps_order(job); i++) {
        options.seed++;
        draft other = dealt_draft(job, aim, &labelled, tours->price, options);
        if (draft_is_better(&other, &best, aim)) best = other;
    }
    return improved_trips(job, aim, effort, best);
}

solution plan_refined(workspace *job) {
    goal aim = goal_of(job, job->request->sweep.coverage);
    solution plain;
    if (plan_plainly(job, &aim, &plain)) return plain;
    partition_list wings = partition_floor(job->memory, job, 0);
    draft tours = attainable_tours(job, &wings, &aim), best = tours;
    for (oarp_effort effort = OARP_EFFORT_FAST; effort <= job->request->effort; effort++) {
        if (effort > OARP_EFFORT_FAST) {
            tours = best_of_drafts(job, &aim, effort, tours);
            tours = improved(job, &aim, effort, &tours);
        }
        draft finished = fleet_shares(&job->robots) ? shared_out(job, &aim, effort, &tours) : tours;
        if (effort == OARP_EFFORT_FAST || draft_is_better(&finished, &best, &aim)) best = finished;
    }
    label_legs(job->memory, &job->audit, &best.routes, false);
    return (solution){best.routes, wings,
                      .out_of_range = best.out_of_range && !meets_goal(best.missed, &aim),
                      .edge_passes = job->request->sweep.edge_passes};
}
