/* Takes a pattern's proposals, and puts each in order. */
#include "core/passes/ranks.h"
#include "core/passes/side_tool.h"
#include "core/search/splice.h"
#include "core/stages/stages.h"

enum { MOST_DRAFTS = 8, THOROUGH_DRAFTS = 4, SIMPLE_DRAFTS = 4 };

/* Beyond two, further drafts may add this share to the steps of normal effort. */
static const double FOR_DRAFTS = 0.15;

/* Stripes in one direction leave floor in the corners. That is priced, and rules a direction out
 * only if it is this many times the open floor that may be missed. */
static const double OPEN_SLACK = 3;

/* In base prices: what missed floor counts for, where nothing but the links can be moved. */
static const double MISSED_PRICE = 2;

bool begin_attempt(workspace *space, const pattern *chosen, attempt *work) {
    bool searches = chosen->moves == MOVE_ALL;
    *work = (attempt){space, chosen, .aim = space->aim,
                      .first_effort = searches ? OARP_EFFORT_FAST : space->request->effort};
    if (!searches) {
        work->aim.allowed.open *= OPEN_SLACK;
        work->aim.least_price = MISSED_PRICE;
    }
    work->proposals = chosen->prepare(space, &work->shared);
    return work->proposals > 0;
}

one_way_items one_way_in(const workspace *space) {
    if (stripes_alternate(space) || space->floor->robot.tool.side_offset != 0) return ONE_WAY_ALL;
    return space->request->edge_direction == EDGES_EITHER_WAY ? ONE_WAY_NONE : ONE_WAY_EDGES;
}

static draft order_proposal(arena *memory, workspace *space, proposal *work, size_t variant) {
    if (space->floor->robot.tool.side_offset != 0) {
        tour_options directing = {.kicks = work->order.kicks,
                                  .one_way = stripes_alternate(space) ? ONE_WAY_ALL : ONE_WAY_NONE};
        work->passes = passes_for_side_tool(memory, &space->router, &work->passes, directing);
    }
    if (space->earlier.swept_count + work->loops.outline.starts.count == 0)
        add_pass_if_none(memory, &space->router, &space->swept, &work->passes);
    begin_stage(&space->progress, "tour", 0.12);
    work->order.seed = space->request->seed + variant;
    work->order.one_way = one_way_in(space);
    arena *scratch = arena_open(memory);
    pose_router router =
        router_for(scratch, work->headland ? work->headland : space->router.roads, space->style);
    route_list tours =
        tour_with_loops(memory, &router, &space->robots, &work->passes, &work->loops,
                        edge_order_of(space->request, &space->task->sweep), work->order);
    splice_passes(scratch, &router, &space->robots, &work->detours, &tours);
    for (route *tour = tours.items; tour < tours.items + tours.count; tour++)
        if (tour->is_loop && tour->corners.count > 2) start_loop_well(scratch, space->floor, tour);
    arena_close(scratch);
    return (draft){tours, work->headland, work->layout, .price = work->price};
}

static draft draft_of_variant(arena *memory, const attempt *work, oarp_effort effort,
                              size_t variant) {
    workspace *space = work->space;
    coverage_clear(&space->swept);
    proposal proposed = work->pattern->propose(memory, space, work->shared, variant);
    draft made = order_proposal(memory, space, &proposed, variant);
    draft_measure(memory, space, &work->aim, &made);
    for (oarp_effort lower = work->first_effort; lower < effort; lower++)
        improve(work, lower, &made);
    return made;
}

/* One at a time, as each may hold a lattice of its own. */
static draft best_variant(const attempt *work, oarp_effort effort, size_t *chosen) {
    size_t count = work->pattern->moves == MOVE_ALL ? 1 : work->proposals;
    draft best = {0};
    arena *best_memory = NULL;
    for (size_t variant = 0; variant < count; variant++) {
        arena *memory = arena_open(work->space->memory);
        draft next = draft_of_variant(memory, work, effort, variant);
        bool is_better = !best_memory || draft_is_better(&next, &best, &work->aim);
        if (best_memory) arena_close(is_better ? best_memory : memory);
        if (is_better) {
            best = next;
            best_memory = memory;
            *chosen = variant;
        }
        if (count > 1)
            report_progress(&work->space->progress,
                            0.2 + 0.6 * (double)(variant + 1) / (double)count);
    }
    return best;
}

/* Shifted stripes must lie beside last week's, so their variant is the one that is best unshifted.
 */
static draft best_proposal(const attempt *work, oarp_effort effort) {
    workspace *space = work->space;
    const sweep_task *asked = space->task;
    size_t chosen = 0;
    if (work->pattern != &STRIPES || asked->sweep.stripe_shift == 0)
        return best_variant(work, effort, &chosen);
    sweep_task unshifted = *asked;
    unshifted.sweep.stripe_shift = 0;
    space->task = &unshifted;
    if (work->proposals > 1) best_variant(work, effort, &chosen);
    space->task = asked;
    return draft_of_variant(space->memory, work, effort, chosen);
}

typedef struct {
    const attempt *work;
    oarp_effort effort;
    draft drafts[MOST_DRAFTS];
} drafting;

static void make_draft(arena *memory, void *argument, size_t index) {
    drafting *all = argument;
    arena *scratch = arena_open(memory);
    workspace space = workspace_copy(scratch, all->work->space);
    attempt work = *all->work;
    work.space = &space;
    work.is_trial = true;
    size_t variant = 1 + index + (all->effort == OARP_EFFORT_THOROUGH ? MOST_DRAFTS : 0);
    all->drafts[index] = draft_of_variant(scratch, &work, all->effort, variant);
    all->drafts[index].routes = routes_copy(memory, &all->drafts[index].routes);
    arena_close(scratch);
}

/* Improvement keeps a route's outline, so other outlines are worth a try. */
static size_t further_drafts(const attempt *work, oarp_effort effort, const draft *tours) {
    if (work->pattern->keeps_order || is_vast(work->space)) return 0;
    if (effort == OARP_EFFORT_THOROUGH) return THOROUGH_DRAFTS;
    double affordable = FOR_DRAFTS * search_steps(work, effort, tours) /
                        search_steps(work, OARP_EFFORT_FAST, tours);

    return 2 * (size_t)(clamp(affordable, is_simple(tours) ? SIMPLE_DRAFTS : 2, MOST_DRAFTS) / 2);
}

draft propose_and_order(const attempt *work, oarp_effort effort, draft tours) {
    if (effort == work->first_effort) return best_proposal(work, effort);
    drafting all = {.work = work, .effort = effort};
    size_t count = further_drafts(work, effort, &tours);
    run_tasks(work->space->memory, make_draft, &all, count);
    if (count == 0) return tours;
    draft *best = all.drafts;
    for (size_t i = 1; i < count; i++)
        if (draft_is_more_promising(work->space, &all.drafts[i], best)) best = &all.drafts[i];
    /* A trial has had half the search that `tours` has, so the best now gets the rest. */
    attempt trial = *work;
    trial.is_trial = true;
    improve(&trial, effort - 1, best);
    return draft_is_more_promising(work->space, best, &tours) ? *best : tours;
}
