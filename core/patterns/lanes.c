/* Passes that follow the paper's fewest ranks, but are fitted to the real floor. */

#include "core/partition/bundles.h"
#include "core/passes/fitting.h"
#include "core/passes/ranks.h"
#include "core/passes/remaining.h"
#include "core/patterns/pattern.h"
#include "core/search/prices.h"

enum { ANGLES_TRIED = 4, KICKS_PER_PASS = 3, MOST_KICKS = 250 };
/* Counting ranks favours angles that leave ragged edges, so rarer angles are handicapped. */
static const double RARER_ANGLE_HANDICAP = 1.1;
/* A pass costs more than a U-turn where its neighbours are uneven, and far more on its own. */
static const double BUNDLE_OVERHEAD = 1.15, LEFTOVER_OVERHEAD = 2.5;
/* Improvement starts at this much more than the fitting's price, so that it keeps the passes. */
static const double MARKUP = 1.25;

/* Minimum partitions of the floor's parts, each at its own angle. Variant 0 is on the paper's grid.
 * Others move the grid, and may favour another angle. */
static partition_list partition_floor(arena *memory, workspace *space, size_t variant) {
    const plan_request *request = space->request;
    generator random = {request->seed + variant};
    point offset = {0, 0};
    if (variant > 1)
        offset =
            scaled((point){random_share(&random), random_share(&random)}, space->floor->spacing);
    begin_stage(&space->progress, "grid", 0.06);
    partition_list wholes =
        partition_at_angles(memory, space->floor, &space->style->walls.angles,
                            request->skipped_stages & SKIP_ANGLES ? 1 : ANGLES_TRIED, offset);
    size_t main = 0;
    double fewest = INFINITY;
    for (size_t i = 0; i < wholes.count; i++) {
        double ranks = (double)wholes.items[i].ranks.count * (i > 0 ? RARER_ANGLE_HANDICAP : 1);
        if (variant > 1) ranks *= 1 + 0.3 * random_share(&random);
        if (ranks < fewest) main = i;
        fewest = lesser(fewest, ranks);
    }
    begin_stage(&space->progress, "partition", 0.07);
    return partition_by_parts(memory, &wholes, main,
                              variant == 0 ? request->solver : SOLVER_MATCHING);
}

/* Transits and polishing sweep much of what the passes leave, so passes may miss this much more. */
static shares for_passes(const goal *aim) {
    return (shares){aim->allowed.all + 0.004, aim->allowed.open + 0.015};
}

static void take_back(coverage *swept, segment_list *passes) {
    stamp_list stamps = {.memory = passes->memory};
    for (; passes->count > 0; passes->count--) {
        stamps.count = 0;
        stamp_leg(swept, LAST(passes), swept->floor->spacing, &stamps);
        stamps_remove(&stamps);
    }
}

/* Fits once more, at another price, if the passes miss too little or too much. If they miss next to
 * nothing, the floor is simple and the price does not matter. */
static void fit_bundles_at_best_price(arena *memory, const partition_list *partitions,
                                      shares allowed, lane_fitter *fitter, segment_list *passes) {
    static const double NEAR_ENOUGH = 0.1, NEXT_TO_NOTHING = 0.3; /* of what is allowed */
    static const double LEAST_CHANGE = 0.5, MOST_CHANGE = 50;     /* as factors of the price */
    fit_bundles(memory, fitter, partitions, passes);
    double excess = missed_shares(fitter->swept).all / allowed.all;
    if (fabs(excess - 1) < NEAR_ENOUGH || excess < NEXT_TO_NOTHING) return;
    take_back(fitter->swept, passes);
    double all = fitter->price.all * clamp(excess * sqrt(excess), LEAST_CHANGE, MOST_CHANGE);
    fitter->price = (prices){all, greater(fitter->price.all + fitter->price.open - all, all / 2)};
    fit_bundles(memory, fitter, partitions, passes);
}

/* Returns the prices at which the passes were fitted. */
static prices fit_passes(arena *memory, workspace *space, const goal *aim,
                         const partition_list *partitions, segment_list *passes) {
    lane_fitter fitter = lane_fitter_create(memory, &space->swept, &space->router,
                                            opening_prices(space->floor, aim));
    if (space->request->skipped_stages & SKIP_FITTING) {
        for (size_t i = 0; i < partitions->count; i++)
            add_rank_passes(memory, &space->router, &partitions->items[i], passes);
        return fitter.price;
    }
    double overhead = fitter.overhead;

    fitter.overhead = overhead * BUNDLE_OVERHEAD;
    fit_bundles_at_best_price(memory, partitions, for_passes(aim), &fitter, passes);
    fitter.overhead = overhead * LEFTOVER_OVERHEAD;
    fit_leftovers(memory, &fitter, &space->style->walls, for_passes(aim), fitter.price, passes);
    return (prices){fitter.price.all * MARKUP, fitter.price.open};
}

/* A machine that needs room to turn cannot bring its passes up to the walls, so it sweeps along
 * them. */
static chain_set loose_loops(arena *memory, workspace *space, size_t depth) {
    static const double PIECE = 8; /* in tools */
    chain_set chains = chains_create(memory);
    edge_options options = {depth, space->floor->robot.tool.side_offset > 0,
                            opening_prices(space->floor, &space->aim).all};
    edge_loops loops = lay_edge_loops(memory, &space->router, &space->swept, options);
    add_loops_in_pieces(&space->router, &loops.outline, PIECE * space->floor->spacing, &chains);
    add_loops_in_pieces(&space->router, &loops.obstacles, PIECE * space->floor->spacing, &chains);
    return chains;
}

static void add_loose_loops(coverage *swept, const chain_set *loops, chain_set *chains) {
    stamp_list stamps = {.memory = chains->corners.memory};
    const corner *corners = loops->corners.items;
    for (size_t i = 0; i < loops->starts.count; i++)
        chain_add_legs(chains, &corners[loops->starts.items[i]], &corners[chain_end(loops, i) - 1]);
    for (size_t i = 0; i < loops->corners.count; i++) {
        if (corners[i].kind != LEG_PASS) continue;
        stamp_corner(swept, &corners[i], swept->floor->spacing, &stamps);
        stamps_add(&stamps);
    }
}

/* What the variants share. The plan reports the first partition, whichever of them is kept. */
typedef struct {
    partition_list cuts;
    const layout *layout;
    chain_set loops[2]; /* for even variants, and for odd ones */
} groundwork;

static groundwork *partition_first(workspace *space) {
    groundwork *first = NEW(space->memory, groundwork, 1);
    first->cuts = partition_floor(space->memory, space, 0);
    first->layout = layout_of_partitions(space->memory, space->floor, &first->cuts,
                                         space->task->sweep.edge_passes);
    return first;
}

static size_t prepare_lanes(workspace *space, const void **shared) {
    groundwork *first = partition_first(space);
    *shared = first;
    const machine_traits *traits = &space->floor->traits;
    if (space->task->sweep.edge_passes > 0 || space->task->sweep.has_no_edges ||
        traits->headland == 0)
        return SIZE_MAX;
    begin_stage(&space->progress, "passes", 0.08);
    first->loops[0] = first->loops[1] = loose_loops(space->memory, space, 1);
    /* A headland that holds the whole turn suits some floors, and one loop suits the rest. */
    size_t depth = (size_t)clamp(ceil(2 * traits->tightest_arc / space->floor->spacing), 1, 3);
    if (depth > 1 && space->request->effort > OARP_EFFORT_FAST)
        first->loops[1] = loose_loops(space->memory, space, depth);
    return SIZE_MAX;
}

static size_t prepare_rest(workspace *space, const void **shared) {
    *shared = partition_first(space);
    return SIZE_MAX;
}

static proposal propose_lanes(arena *memory, workspace *space, const void *shared, size_t variant) {
    const groundwork *first = shared;
    partition_list cuts = variant ? partition_floor(memory, space, variant) : first->cuts;
    begin_stage(&space->progress, "passes", 0.08);
    proposal work = empty_proposal(memory);
    work.layout = first->layout;
    work.loops = lay_asked_loops(memory, space, space->task->sweep.edge_passes);
    add_loose_loops(&space->swept, &first->loops[variant % 2], &work.passes);
    segment_list passes = {.memory = memory};
    work.price = fit_passes(memory, space, &space->aim, &cuts, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&work.passes, passes.items[i]);
    work.order.kicks =
        variant ? (size_t)lesser((double)(KICKS_PER_PASS * passes.count), MOST_KICKS) : 0;
    work.order.earnings = (transit_earnings){&space->swept, work.price};
    return work;
}

static proposal propose_rest(arena *memory, workspace *space, const void *shared, size_t variant) {
    const groundwork *first = shared;
    (void)variant;
    begin_stage(&space->progress, "passes", 0.08);
    proposal work = empty_proposal(memory);
    work.layout = first->layout;
    add_remaining_chains(memory, &space->router, &space->earlier, &space->swept, &work.passes);
    work.order = (tour_options){.kicks = work.passes.starts.count, .prefers_order = true};
    work.price = opening_prices(space->floor, &space->aim);
    /* A small shortfall is left to the improvement, which has cheaper means. */
    shares missed = missed_shares(&space->swept), enough = for_passes(&space->aim);
    if (missed.all > enough.all || missed.open > enough.open)
        work.price = fit_passes(memory, space, &space->aim, &first->cuts, &work.detours);
    return work;
}

const pattern LANES = {prepare_lanes, propose_lanes, MOVE_ALL, TOOL_ON_NEW_FLOOR, false};
const pattern RESUMED = {prepare_rest, propose_rest, MOVE_ALL, TOOL_ON_NEW_FLOOR, true};
