#include "core/refine/first.h"

#include "core/base/tune.h"
#include "core/fleet/edges.h"
#include "core/fleet/resume.h"
#include "core/refine/fitting.h"
#include "core/refine/splice.h"

/* Transits and polishing sweep much of what the passes leave, so passes may miss this much more. */
static shares for_passes(const goal *aim) {
    return (shares){TUNE("slack", 1) * aim->allowed.all + TUNE("slack0", 0.01),
                    TUNE("oslack", 0.02)};
}

static void take_back(coverage *swept, segment_list *passes) {
    stamp_list stamps = {.memory = passes->memory};
    for (; passes->count > 0; passes->count--) {
        stamps.count = 0;
        stamp_leg(swept, LAST(passes), swept->floor->spacing, &stamps);
        stamps_remove(&stamps);
    }
}

/* Halves or doubles the price while that brings the bundles' passes nearer to what they may miss.
 */
static void fit_bundles_at_best_price(arena *memory, const planning *job, shares allowed,
                                      lane_fitter *fitter, segment_list *passes) {
    double open = fitter->price.all + fitter->price.open;
    for (int attempt = 0;; attempt++) {
        fit_bundles(memory, fitter, &job->wings, passes);
        double excess = missed_shares(fitter->swept).all / allowed.all;
        if (attempt == TUNE("tries", 1) || fabs(log(excess + NEGLIGIBLE)) < 0.1) return;
        take_back(fitter->swept, passes);
        fitter->price.all *=
            clamp(pow(excess, TUNE("pe", 1.5)), TUNE("plow", 0.4), TUNE("phigh", 2));
        fitter->price.open = greater(open - fitter->price.all, TUNE("fo", 0.5) * fitter->price.all);
    }
}

/* Returns the prices at which the passes were fitted. */
static prices fit_passes(arena *memory, planning *job, const goal *aim, segment_list *passes) {
    lane_fitter fitter =
        lane_fitter_create(memory, &job->swept, &job->way, opening_prices(job->floor, aim));
    if (job->request->skipped_stages & SKIP_FITTING) {
        for (size_t i = 0; i < job->wings.count; i++)
            add_rank_passes(memory, &job->way, &job->wings.items[i], passes);
        return fitter.price;
    }
    fitter.overhead *= TUNE("bover", 1);
    fit_bundles_at_best_price(memory, job, for_passes(aim), &fitter, passes);
    prices price = fitter.price;
    fitter.overhead *= TUNE("lover", 1.5) / TUNE("bover", 1);
    fit_leftovers(memory, &fitter, job, for_passes(aim),
                  (prices){TUNE("dear", 1) * price.all, price.open}, passes);
    return (prices){price.all * TUNE("pstart", 1.2), price.open};
}

draft first_draft(arena *memory, planning *job, const goal *aim, size_t kicks_per_pass) {
    arena *scratch = arena_open(memory);
    begin_stage(job, "passes", 0.08);
    chain_set chains = chains_create(scratch);
    segment_list passes = {.memory = scratch};
    coverage_clear(&job->swept);
    add_edge_loops(scratch, &job->swept, job->request->edge_passes, &chains);
    prices price = fit_passes(scratch, job, aim, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&chains, passes.items[i]);

    begin_stage(job, "tour", 0.12);
    lane_fitter fitter = lane_fitter_create(scratch, &job->swept, &job->way, price);
    tour_options options = {.kicks = kicks_per_pass * passes.count,
                            .seed = job->request->seed,
                            .earnings = earnings_of(&fitter)};
    draft first = {tour_chains(memory, &job->way, &job->robots, &chains, options), .price = price};
    arena_close(scratch);
    return first;
}

draft resumed_draft(arena *memory, planning *job, const goal *aim) {
    arena *scratch = arena_open(memory);
    begin_stage(job, "tour", 0.12);
    chain_set chains = chains_create(scratch);
    add_remaining_chains(scratch, &job->way, job->request, &job->swept, &chains);
    draft kept = {tour_remaining(memory, &job->way, &job->robots, &chains),
                  .price = opening_prices(job->floor, aim)};
    draft_measure(scratch, job, aim, &kept);
    /* A small shortfall is left to the improvement, which has cheaper means. */
    shares enough = for_passes(aim);
    if (kept.missed.all > enough.all || kept.missed.open > enough.open) {
        segment_list passes = {.memory = scratch};
        kept.price = fit_passes(scratch, job, aim, &passes);
        splice_passes(scratch, &job->way, &job->robots, &passes, &kept.routes);
    }
    arena_close(scratch);
    return kept;
}
