/* Passes that follow the paper's fewest ranks, but are fitted to the real floor. */

#include "core/partition/bundles.h"
#include "core/passes/fitting.h"
#include "core/passes/ranks.h"
#include "core/passes/remaining.h"
#include "core/patterns/pattern.h"
#include "core/search/prices.h"

enum { ANGLES_TRIED = 4, KICKS_PER_PASS = 4, MOST_KICKS = 400 };
/* Counting ranks favours angles that leave ragged edges, so rarer angles are handicapped. */
static const double RARER_ANGLE_HANDICAP = 1.1;
/* A pass costs more than a U-turn where its neighbours are uneven, and far more on its own. */
static const double BUNDLE_OVERHEAD = 1.1, LEFTOVER_OVERHEAD = 2.5;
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
static void add_loose_loops(arena *memory, workspace *space, const goal *aim, size_t variant,
                            chain_set *chains) {
    static const double PIECE = 8; /* in tools */
    /* A headland that holds the whole turn suits some floors, and one loop suits the rest. */
    size_t depth =
        variant % 2 ? (size_t)clamp(
                          ceil(2 * space->floor->traits.tightest_arc / space->floor->spacing), 1, 3)
                    : 1;
    edge_options options = {.depth = depth, .price = opening_prices(space->floor, aim).all};
    edge_loops loops = lay_edge_loops(memory, &space->router, &space->swept, options);
    add_loops_in_pieces(&space->router, &loops.outline, PIECE * space->floor->spacing, chains);
    add_loops_in_pieces(&space->router, &loops.obstacles, PIECE * space->floor->spacing, chains);
}

/* The plan reports the first partition, whichever variant it comes from. */
typedef struct {
    partition_list cuts;
    const layout *layout;
} first_partition;

static size_t prepare(workspace *space, const void **shared) {
    first_partition *first = NEW(space->memory, first_partition, 1);
    first->cuts = partition_floor(space->memory, space, 0);
    first->layout = layout_of_partitions(space->memory, space->floor, &first->cuts,
                                         space->task->sweep.edge_passes);
    *shared = first;
    return SIZE_MAX;
}

static proposal propose_lanes(arena *memory, workspace *space, const void *shared, size_t variant) {
    const first_partition *first = shared;
    partition_list cuts = variant ? partition_floor(memory, space, variant) : first->cuts;
    begin_stage(&space->progress, "passes", 0.08);
    proposal work = empty_proposal(memory);
    work.layout = first->layout;
    work.loops = lay_asked_loops(memory, space, space->task->sweep.edge_passes);
    if (space->task->sweep.edge_passes == 0 && space->floor->traits.headland > 0)
        add_loose_loops(memory, space, &space->aim, variant, &work.passes);
    segment_list passes = {.memory = memory};
    work.price = fit_passes(memory, space, &space->aim, &cuts, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&work.passes, passes.items[i]);
    work.order.kicks =
        variant ? (size_t)lesser((double)(KICKS_PER_PASS * passes.count), MOST_KICKS) : 0;
    work.order.earnings = (transit_earnings){&space->swept, work.price};
    return work;
}

static proposal propose_rest(arena *memory, workspace *space, const void *shared, size_t variant) {
    const first_partition *first = shared;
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

const pattern LANES = {prepare, propose_lanes, MOVE_ALL, TOOL_ON_NEW_FLOOR, false};
const pattern RESUMED = {prepare, propose_rest, MOVE_ALL, TOOL_ON_NEW_FLOOR, true};
