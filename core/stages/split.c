/* Splits a task's tours among its robots and their trips. */
#include "core/fleet/split.h"
#include "core/fleet/battery.h"
#include "core/stages/stages.h"

static const struct {
    size_t splits, tries; /* for each split */
} LEVELS[] = {
    [OARP_EFFORT_FAST] = {1, 4}, [OARP_EFFORT_NORMAL] = {2, 12}, [OARP_EFFORT_THOROUGH] = {6, 24}};

enum { TRIES_ON_A_VAST_FLOOR = 2 };

static bool has_recharges(const route_list *trips) {
    for (size_t r = 1; r < trips->count; r++)
        if (trips->items[r].robot == trips->items[r - 1].robot) return true;
    return false;
}

/* Improvement may leave a trip with no work, or two that fit one charge. */
draft improve_trips(const attempt *work, oarp_effort effort, draft trips) {
    workspace *space = work->space;
    trips = improve(work, effort, &trips);
    while (has_recharges(&trips.routes)) {
        switch_tool(work, &trips.routes);
        if (!spare_recharges(space->memory, &space->robots, &trips.routes)) break;
        draft_measure(space->memory, space, &work->aim, &trips);
        trips = improve(work, work->first_effort, &trips);
    }
    return trips;
}

/* A robot keeps to the headland while it can, but crosses the stripes before it leaves floor. */
static work_split split_on_or_off_headland(workspace *space, const draft *tours,
                                           split_options options) {
    if (!tours->headland)
        return split_tours(space->memory, &space->router, &space->robots, &tours->routes, options);
    pose_router router = router_for(space->memory, tours->headland, space->style);
    options.may_fail = true;
    work_split kept = split_tours(space->memory, &router, &space->robots, &tours->routes, options);
    if (kept.left_over == 0) return kept;
    options.may_fail = false;
    return split_tours(space->memory, &space->router, &space->robots, &tours->routes, options);
}

static draft split_once(const attempt *work, draft tours, split_options options) {
    workspace *space = work->space;
    begin_stage(&space->progress, "share", 0.15);
    work_split result = split_on_or_off_headland(space, &tours, options);
    tours.routes = result.routes;
    tours.out_of_range = result.left_over > 0;
    draft_measure(space->memory, space, &work->aim, &tours);
    return improve_trips(work, work->first_effort, tours);
}

static draft split_at_best(const attempt *work, oarp_effort effort, draft tours) {
    workspace *space = work->space;
    tours.routes = routes_copy(space->memory, &tours.routes);
    switch_tool(work, &tours.routes);
    /* Trips of one robot come one after another, so its loops can still be first or last. */
    bool orders_loops = tours.layout->edge_passes > 0 && space->robots.count == 1 &&
                        edge_order_of(space->request, &space->task->sweep) != EDGES_ANYTIME;
    bool is_resumed = work->pattern->keeps_order ||
                      (work->pattern == &RANKS && space->earlier.remaining_count > 0);
    split_options options = {is_vast(space) ? TRIES_ON_A_VAST_FLOOR : LEVELS[effort].tries,
                             space->request->seed, orders_loops || is_resumed,
                             .one_way = one_way_in(space),
                             .spares_water = work->pattern->moves == MOVE_ALL};
    draft best = split_once(work, tours, options);
    if (effort == work->first_effort) return best;

    /* Improvement moves little work between robots, so several splits get a quick try. */
    for (size_t i = 1; i < LEVELS[effort].splits && !is_resumed && !is_vast(space); i++) {
        options.seed++;
        draft other = split_once(work, tours, options);
        if (draft_is_better(&other, &best, &work->aim)) best = other;
    }
    return improve_trips(work, effort, best);
}

draft split(const attempt *work, oarp_effort effort, draft tours) {
    if (!work_is_split(&work->space->robots)) return tours;
    attempt matching = *work;
    matching.aim = goal_to_match(work->aim, tours.missed);
    return split_at_best(&matching, effort, tours);
}
