#include "core/methods/drafts.h"

#include "core/base/random.h"
#include "core/partition/wings.h"
#include "core/passes/edges.h"
#include "core/passes/fitting.h"
#include "core/passes/ranks.h"
#include "core/passes/remaining.h"
#include "core/search/splice.h"

enum { ANGLES_TRIED = 4, KICKS_PER_PASS = 4, MOST_KICKS = 400 };
/* A count of ranks flatters the angles that leave ragged edges, so the commonest gets a start. */
static const double RARER_ANGLE_HANDICAP = 1.1;
/* A pass costs more than a U-turn where its neighbours are uneven, and far more on its own. */
static const double BUNDLE_OVERHEAD = 1.1, LEFTOVER_OVERHEAD = 2.5;
/* Improvement starts at this much more than the fitting's price, so that it keeps the passes. */
static const double MARKUP = 1.25;

/* Nearer to the whole floor than this, a search would chase the noise of its own samples. */
static const double LEAST_ALLOWED = 0.0008;
/* "auto" takes all floor that costs less than this many plain prices. */
static const double CHEAP = 8;

/* A raster is judged at one random point of each pixel, so few pixels need more margin. */
static double pixel_noise(const floor_model *floor, const region *set) {
    double pixel = set->lattice.pixel;
    return floor->is_raster ? pixel / sqrt(region_area(set) + pixel * pixel) : 0;
}

/* On polygons, an area's edge is known to a pixel, and open floor runs right up to it. */
static double edge_noise(const floor_model *floor) {
    if (!floor->has_area || floor->is_raster) return 0;
    double strip = floor->open.lattice.pixel * shape_perimeter(floor->target_outline);
    return strip / 16 / (region_area(&floor->open) + strip);
}

goal goal_of(const workspace *job, double asked) {
    const floor_model *floor = job->floor;
    double allowed = 1 - (asked > 0 ? asked : AUTO_COVERAGE);
    shares margin = {greater(0.2 * pixel_noise(floor, &floor->target) - 0.0008, 0),
                     0.0004 + 0.1 * pixel_noise(floor, &floor->open) + edge_noise(floor)};
    shares beyond = job->unattainable;
    /* What a machine can attain is only estimated, so a goal just beyond that is still worth a try.
     */
    double slack = beyond.all <= allowed ? (allowed - beyond.all) / 2
                                         : clamp(beyond.all - allowed, 0.01, 1 - AUTO_COVERAGE);
    return (goal){
        {greater(allowed - margin.all - beyond.all, greater(slack, LEAST_ALLOWED)),
         greater(1 - OPEN_COVERAGE - margin.open - beyond.open, clamp(beyond.open, 0.001, 0.01))},
        asked > 0 ? 0 : CHEAP};
}

share_options sharing_for(const workspace *job, size_t tries, size_t edge_passes) {
    const plan_request *request = job->request;
    /* Trips of one robot come one after another, so its loops can still be first or last. */
    bool keeps_order =
        edge_passes > 0 && edge_order_of(request) != EDGES_ANYTIME && job->robots.count == 1;
    return (share_options){.tries = tries,
                           .seed = request->seed,
                           .keep_order = keeps_order,
                           .edges_one_way = request->edge_direction != EDGES_EITHER_WAY};
}

partition_list partition_floor(arena *memory, workspace *job, size_t variant) {
    const plan_request *request = job->request;
    generator random = {request->seed + variant};
    point offset = {0, 0};
    if (variant > 1)
        offset = scaled((point){random_share(&random), random_share(&random)}, job->floor->spacing);
    begin_stage(&job->progress, "grid", 0.06);
    partition_list wholes =
        partition_at_angles(memory, job->floor, &job->walls.angles,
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
    fit_leftovers(memory, &fitter, &job->walls, for_passes(aim), fitter.price, passes);
    return (prices){fitter.price.all * MARKUP, fitter.price.open};
}

edge_options edges_asked(const workspace *job, size_t depth) {
    /* In plain prices. A loop that is asked for goes into all but the dearest nooks, unless the
     * request is content with less floor. */
    static const double EDGE_PRICE = 10, EDGE_PRICE_IF_SPARING = 4;
    bool is_sparing = job->request->sweep.coverage > 0 && job->request->sweep.coverage < 0.99;
    /* In spacings. However slowly a machine turns, a wall so long is worth its corner. */
    static const double SHORTEST_WALL = 4;
    double price = (is_sparing ? EDGE_PRICE_IF_SPARING : EDGE_PRICE) * plain_price(job->floor);
    return (edge_options){depth, job->request->edge_direction == EDGES_CLOCKWISE,
                          greater(price, price_of_pass(job->floor, SHORTEST_WALL))};
}

/* A machine that needs room to turn cannot bring its passes up to the walls, so it sweeps along
 * them. */
static void add_loose_loops(arena *memory, workspace *job, const goal *aim, size_t variant,
                            chain_set *chains) {
    static const double PIECE = 8; /* in tools */
    /* A headland that holds the whole turn suits some floors, and one loop suits the rest. */
    size_t depth =
        variant % 2
            ? (size_t)clamp(ceil(2 * job->floor->robot.turning_radius / job->floor->spacing), 1, 3)
            : 1;
    edge_options options = {.depth = depth, .price = opening_prices(job->floor, aim).all};
    edge_loops loops = lay_edge_loops(memory, &job->way, &job->swept, options);
    add_loops_in_pieces(&job->way, &loops.outline, PIECE * job->floor->spacing, chains);
    add_loops_in_pieces(&job->way, &loops.obstacles, PIECE * job->floor->spacing, chains);
}

draft first_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings,
                  size_t variant) {
    arena *scratch = arena_open(memory);
    begin_stage(&job->progress, "passes", 0.08);
    chain_set chains = chains_create(scratch);
    segment_list passes = {.memory = scratch};
    coverage_clear(&job->swept);
    edge_loops loops = lay_edge_loops(scratch, &job->way, &job->swept,
                                      edges_asked(job, job->request->sweep.edge_passes));
    if (job->request->sweep.edge_passes == 0 && job->roads->poses)
        add_loose_loops(scratch, job, aim, variant, &chains);
    prices price = fit_passes(scratch, job, aim, wings, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&chains, passes.items[i]);
    if (job->request->earlier.swept_count + loops.outline.starts.count == 0)
        add_pass_if_none(memory, job->roads, &job->swept, &chains);

    begin_stage(&job->progress, "tour", 0.12);
    lane_fitter fitter = lane_fitter_create(scratch, &job->swept, &job->way, price);
    tour_options options = {
        .kicks = variant ? (size_t)lesser((double)(KICKS_PER_PASS * passes.count), MOST_KICKS) : 0,
        .seed = job->request->seed + variant};
    options.earnings = earnings_of(&fitter);
    options.edges_one_way = job->request->edge_direction != EDGES_EITHER_WAY;
    draft first = {tour_with_loops(memory, &job->way, &job->robots, &chains, &loops,
                                   edge_order_of(job->request), options),
                   .price = price};
    arena_close(scratch);
    return first;
}

draft resumed_draft(arena *memory, workspace *job, const goal *aim, const partition_list *wings) {
    arena *scratch = arena_open(memory);
    begin_stage(&job->progress, "tour", 0.12);
    chain_set chains = chains_create(scratch);
    add_remaining_chains(scratch, &job->way, job->request, &job->swept, &chains);
    draft kept = {tour_remaining(memory, &job->way, &job->robots, &chains),
                  .price = opening_prices(job->floor, aim)};
    draft_measure(scratch, job, aim, &kept);
    /* A small shortfall is left to the improvement, which has cheaper means. */
    shares enough = for_passes(aim);
    if (kept.missed.all > enough.all || kept.missed.open > enough.open) {
        segment_list passes = {.memory = scratch};
        kept.price = fit_passes(scratch, job, aim, wings, &passes);
        splice_passes(scratch, &job->way, &job->robots, &passes, &kept.routes);
    }
    arena_close(scratch);
    return kept;
}
