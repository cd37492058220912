/* Passes that follow the paper's fewest ranks, but are fitted to the real floor. */

#include "core/base/random.h"
#include "core/partition/wings.h"
#include "core/passes/edges.h"
#include "core/passes/fitting.h"
#include "core/passes/ranks.h"
#include "core/passes/remaining.h"
#include "core/patterns/pattern.h"
#include "core/search/prices.h"

enum { ANGLES_TRIED = 4, KICKS_PER_PASS = 4, MOST_KICKS = 400 };
/* A count of ranks flatters the angles that leave ragged edges, so the commonest gets a start. */
static const double RARER_ANGLE_HANDICAP = 1.1;
/* A pass costs more than a U-turn where its neighbours are uneven, and far more on its own. */
static const double BUNDLE_OVERHEAD = 1.1, LEFTOVER_OVERHEAD = 2.5;
/* Improvement starts at this much more than the fitting's price, so that it keeps the passes. */
static const double MARKUP = 1.25;

/* Minimum partitions of the floor's parts, each at its own angle. Variant 0 is on the paper's grid.
 * Others move the grid, and may favour another angle. */
static partition_list partition_floor(arena *memory, workspace *job, size_t variant) {
    const plan_request *request = job->request;
    generator random = {request->seed + variant};
    point offset = {0, 0};
    if (variant > 1)
        offset = scaled((point){random_share(&random), random_share(&random)}, job->floor->spacing);
    begin_stage(&job->progress, "grid", 0.06);
    partition_list wholes =
        partition_at_angles(memory, job->floor, &job->style->walls.angles,
                            request->skipped_stages & SKIP_ANGLES ? 1 : ANGLES_TRIED, offset);
    size_t main = 0;
    double fewest = INFINITY;
    for (size_t i = 0; i < wholes.count; i++) {
        double ranks = (double)wholes.items[i].ranks.count * (i > 0 ? RARER_ANGLE_HANDICAP : 1);
        if (variant > 1) ranks *= 1 + 0.3 * random_share(&random);
        if (ranks < fewest) main = i;
        fewest = lesser(fewest, ranks);
    }
    begin_stage(&job->progress, "partition", 0.07);
    return partition_wings(memory, &wholes, main, variant == 0 ? request->solver : SOLVER_MATCHING);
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
 * nothing, the floor is plain and the price does not matter. */
static void fit_bundles_at_best_price(arena *memory, const partition_list *wings, shares allowed,
                                      lane_fitter *fitter, segment_list *passes) {
    static const double NEAR_ENOUGH = 0.1, NEXT_TO_NOTHING = 0.3; /* of what is allowed */
    static const double LEAST_CHANGE = 0.5, MOST_CHANGE = 50;     /* as factors of the price */
    fit_bundles(memory, fitter, wings, passes);
    double excess = missed_shares(fitter->swept).all / allowed.all;
    if (fabs(excess - 1) < NEAR_ENOUGH || excess < NEXT_TO_NOTHING) return;
    take_back(fitter->swept, passes);
    double all = fitter->price.all * clamp(excess * sqrt(excess), LEAST_CHANGE, MOST_CHANGE);
    fitter->price = (prices){all, greater(fitter->price.all + fitter->price.open - all, all / 2)};
    fit_bundles(memory, fitter, wings, passes);
}

/* Returns the prices at which the passes were fitted. */
static prices fit_passes(arena *memory, workspace *job, const goal *aim,
                         const partition_list *wings, segment_list *passes) {
    lane_fitter fitter =
        lane_fitter_create(memory, &job->swept, &job->way, opening_prices(job->floor, aim));
    if (job->request->skipped_stages & SKIP_FITTING) {
        for (size_t i = 0; i < wings->count; i++)
            add_rank_passes(memory, &job->way, &wings->items[i], passes);
        return fitter.price;
    }
    double overhead = fitter.overhead;
    fitter.overhead = overhead * BUNDLE_OVERHEAD;
    fit_bundles_at_best_price(memory, wings, for_passes(aim), &fitter, passes);
    fitter.overhead = overhead * LEFTOVER_OVERHEAD;
    fit_leftovers(memory, &fitter, &job->style->walls, for_passes(aim), fitter.price, passes);
    return (prices){fitter.price.all * MARKUP, fitter.price.open};
}

/* A machine that needs room to turn cannot bring its passes up to the walls, so it sweeps along
 * them. */
static void add_loose_loops(arena *memory, workspace *job, const goal *aim, size_t variant,
                            chain_set *chains) {
    static const double PIECE = 8; /* in tools */
    /* A headland that holds the whole turn suits some floors, and one loop suits the rest. */
    size_t depth =
        variant % 2
            ? (size_t)clamp(ceil(2 * job->floor->traits.tightest_arc / job->floor->spacing), 1, 3)
            : 1;
    edge_options options = {.depth = depth, .price = opening_prices(job->floor, aim).all};
    edge_loops loops = lay_edge_loops(memory, &job->way, &job->swept, options);
    add_loops_in_pieces(&job->way, &loops.outline, PIECE * job->floor->spacing, chains);
    add_loops_in_pieces(&job->way, &loops.obstacles, PIECE * job->floor->spacing, chains);
}

/* The plan reports the first partition, whichever variant it comes from. */
typedef struct {
    partition_list cuts;
    const layout *layout;
} first_partition;

static size_t prepare(workspace *job, const void **shared) {
    first_partition *first = NEW(job->memory, first_partition, 1);
    first->cuts = partition_floor(job->memory, job, 0);
    first->layout =
        layout_of_partitions(job->memory, job->floor, &first->cuts, job->task->sweep.edge_passes);
    *shared = first;
    return SIZE_MAX;
}

static proposal propose_lanes(arena *memory, workspace *job, const void *shared, size_t variant) {
    const first_partition *first = shared;
    partition_list cuts = variant ? partition_floor(memory, job, variant) : first->cuts;
    begin_stage(&job->progress, "passes", 0.08);
    proposal work = empty_proposal(memory);
    work.layout = first->layout;
    work.loops = lay_asked_loops(memory, job, job->task->sweep.edge_passes);
    if (job->task->sweep.edge_passes == 0 && job->floor->traits.headland > 0)
        add_loose_loops(memory, job, &job->aim, variant, &work.passes);
    segment_list passes = {.memory = memory};
    work.price = fit_passes(memory, job, &job->aim, &cuts, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&work.passes, passes.items[i]);
    work.order.kicks =
        variant ? (size_t)lesser((double)(KICKS_PER_PASS * passes.count), MOST_KICKS) : 0;
    work.order.earnings = (transit_earnings){&job->swept, work.price};
    return work;
}

static proposal propose_rest(arena *memory, workspace *job, const void *shared, size_t variant) {
    const first_partition *first = shared;
    (void)variant;
    begin_stage(&job->progress, "passes", 0.08);
    proposal work = empty_proposal(memory);
    work.layout = first->layout;
    add_remaining_chains(memory, &job->way, &job->earlier, &job->swept, &work.passes);
    work.order = (tour_options){.kicks = work.passes.starts.count, .prefers_order = true};
    work.price = opening_prices(job->floor, &job->aim);
    /* A small shortfall is left to the improvement, which has cheaper means. */
    shares missed = missed_shares(&job->swept), enough = for_passes(&job->aim);
    if (missed.all > enough.all || missed.open > enough.open)
        work.price = fit_passes(memory, job, &job->aim, &first->cuts, &work.detours);
    return work;
}

const pattern LANES = {prepare, propose_lanes, MOVE_ALL, TOOL_ON_NEW_FLOOR, false};
const pattern RESUMED = {prepare, propose_rest, MOVE_ALL, TOOL_ON_NEW_FLOOR, true};
