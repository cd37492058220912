/* How long each effort searches. It is counted in steps, so that a plan is the same anywhere. */
#include "core/stages/stages.h"

#include "core/coverage/switching.h"

enum { FEWEST_ROUNDS = 6, CELLS_FOR_ALL_ROUNDS = 250, LINK_STEPS_PER_CORNER = 3000 };

/* Whoever asks for the quickest route will wait this many times as long for 2% less time. */
static const double FOR_QUICKEST = 2.5;

/* A resumed plan is mostly done, so it gets at most this share of the usual steps. */
static const double MOST_FOR_RESUMING = 0.12;

/* Of the steps of `normal`. The rest would gain about 0.4% there. */
static const double FOR_A_SIMPLE_FLOOR = 0.15;
/* A draft that is only to be compared with others gets this share of its steps. */
static const double FOR_A_TRIAL = 0.55;

static const struct {
    double least_steps, steps_per_corner, steps_per_cell, most_steps;
    annealing plan;
    size_t link_rounds; /* where only the links may be moved */
} LEVELS[] = {
    [OARP_EFFORT_FAST] =
        {.least_steps = 2.4e7,
         .steps_per_corner = 4.8e4,
         .most_steps = INFINITY,
         .plan = {.rounds = 30, .heat = 0.02, .rebuild_share = 0.68, .least_gain = 0.005},
         .link_rounds = 2},
    [OARP_EFFORT_NORMAL] = {.steps_per_corner = 8.5e5,
                            .steps_per_cell = 2.5e5,
                            .most_steps = 1.7e9,
                            .plan = {.rounds = 70, .heat = 0.028, .rebuild_share = 0.83},
                            .link_rounds = 6},
    [OARP_EFFORT_THOROUGH] = {.steps_per_corner = 1e7,
                              .steps_per_cell = 2.5e6,
                              .most_steps = 3e10,
                              .plan = {.rounds = 300, .heat = 0.03, .rebuild_share = 0.88},
                              .link_rounds = 20},
};

static double count_corners(const route_list *routes, bool only_unsettled) {
    double count = 0;
    for (size_t r = 0; r < routes->count; r++)
        for (size_t i = 0; i < routes->items[r].corners.count; i++)
            count += !(only_unsettled && routes->items[r].corners.items[i].settled);
    return count;
}

static double share_to_search(const attempt *work, oarp_effort effort, const draft *subject) {
    const route_list *routes = &subject->routes;
    if (!work->pattern->keeps_order)
        return effort == OARP_EFFORT_NORMAL && is_simple(subject) ? FOR_A_SIMPLE_FLOOR : 1;
    return lesser(count_corners(routes, true) / count_corners(routes, false), MOST_FOR_RESUMING);
}

double search_steps(const attempt *work, oarp_effort effort, const draft *subject) {
    const workspace *space = work->space;
    double corners = count_corners(&subject->routes, false);
    double steps = LEVELS[effort].least_steps * space->share +
                   LEVELS[effort].steps_per_corner * corners +
                   LEVELS[effort].steps_per_cell * (double)space->cells_to_sweep;
    steps = lesser(steps, LEVELS[effort].most_steps * space->share);
    if (space->task->sweep.pattern == PATTERN_QUICKEST && effort == OARP_EFFORT_NORMAL)
        steps *= FOR_QUICKEST;
    return greater(steps, LEVELS[OARP_EFFORT_FAST].steps_per_corner * corners) *
           share_to_search(work, effort, subject);
}

static annealing annealing_for(const attempt *work, oarp_effort effort, const draft *subject) {
    if (work->pattern->moves == MOVE_LINKS) {
        size_t rounds = LEVELS[effort].link_rounds;
        return (annealing){LINK_STEPS_PER_CORNER * count_corners(&subject->routes, false) *
                               (double)rounds,
                           rounds, .fixed_prices = true};
    }
    annealing plan = LEVELS[effort].plan;
    double share = share_to_search(work, effort, subject),
           cells = (double)work->space->cells_to_sweep;
    plan.steps = search_steps(work, effort, subject);
    plan.rounds = (size_t)greater(
        (double)plan.rounds * sqrt(share * lesser(cells / CELLS_FOR_ALL_ROUNDS, 1)), FEWEST_ROUNDS);
    return plan;
}

/* Each effort takes about ten times as long as the one below. */
static interval progress_for(const workspace *space, oarp_effort effort) {
    double done = space->progress.done, end = effort == space->request->effort ? 0.95 : done + 0.05;
    if (work_is_split(&space->robots) && done < 0.5) end = (done + end) / 2;
    return (interval){done, lesser(end, 0.95)};
}

draft improve(const attempt *work, oarp_effort effort, draft *subject) {
    workspace *space = work->space;
    /* Links are moved only to widen their arcs. */
    if (work->pattern->moves == MOVE_NOTHING ||
        (work->pattern->moves == MOVE_LINKS && usual_radius(&space->floor->robot) == 0))
        return *subject;
    begin_stage(&space->progress, "improve", 0.15);
    annealing plan = annealing_for(work, effort, subject);
    plan.heat *= space->floor->traits.heat;
    plan.rebuild_share *= space->floor->traits.rebuilding;
    plan.may_fall_short = work->is_trial;

    if (work->is_trial) plan.steps *= FOR_A_TRIAL;

    plan.seed = space->request->seed * 3 + effort;
    plan.progress = progress_for(space, effort);
    /* Floor that no battery reaches is dropped from the goal. */
    goal aim = work->aim;
    if (subject->out_of_range)
        aim.allowed = (shares){greater(aim.allowed.all, subject->missed.all),
                               greater(aim.allowed.open, subject->missed.open)};
    return draft_improve(space->memory, space, &aim, &plan, subject);
}

static bool has_tank(const plan_request *request) {
    for (size_t i = 0; i < request->fleet_size; i++)
        if (isfinite(request->fleet[i].tank_area)) return true;
    return false;
}

/* Water is not spent on a long leg for a sliver, unless a search has counted on that sliver. */
void switch_tool(const attempt *work, route_list *routes) {
    bool is_spared = work->pattern->tool == TOOL_SPARED ||
                     (work->pattern->moves != MOVE_ALL && has_tank(work->space->request));
    if (work->pattern->tool != TOOL_ON_PASSES)
        label_legs(work->space->memory, &work->space->whole, routes, is_spared);
}
