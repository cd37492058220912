#include "core/refine/first.h"

#include "core/base/tune.h"
#include "core/fleet/edges.h"
#include "core/fleet/resume.h"
#include "core/refine/fitting.h"
#include "core/refine/splice.h"

/* Transits and polishing sweep much of what the passes leave, so passes may miss this much more. */
static shares for_passes(const goal *aim) {
    return (shares){TUNE("slack", 1.5) * aim->allowed.all + TUNE("slack0", 0.01),
                    TUNE("oslack", 0.02)};
}

static void fit_passes(arena *memory, planning *job, const goal *aim, prices price,
                       segment_list *passes) {
    if (job->request->skipped_stages & SKIP_FITTING) {
        for (size_t i = 0; i < job->wings.count; i++)
            add_rank_passes(memory, &job->way, &job->wings.items[i], passes);
        return;
    }
    lane_fitter fitter = lane_fitter_create(memory, &job->swept, &job->way, price);
    fit_bundles(memory, &fitter, &job->wings, passes);
    fitter.overhead *= TUNE("lover", 1.5);
    fit_leftovers(memory, &fitter, job, for_passes(aim), passes);
}

draft first_draft(arena *memory, planning *job, const goal *aim, size_t kicks_per_pass) {
    arena *scratch = arena_open(memory);
    begin_stage(job, "passes", 0.08);
    prices price = opening_prices(job->floor, aim);
    chain_set chains = chains_create(scratch);
    segment_list passes = {.memory = scratch};
    coverage_clear(&job->swept);
    add_edge_loops(scratch, &job->swept, job->request->edge_passes, &chains);
    fit_passes(scratch, job, aim, price, &passes);
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&chains, passes.items[i]);

    begin_stage(job, "tour", 0.12);
    tour_options options = {kicks_per_pass * passes.count, job->request->seed, false};
    draft first = {tour_chains(memory, &job->way, &job->robots, &chains, options), .price = price};
    arena_close(scratch);
    return first;
}

draft resumed_draft(arena *memory, planning *job, const goal *aim) {
    arena *scratch = arena_open(memory);
    begin_stage(job, "tour", 0.12);
    chain_set chains = chains_create(scratch);
    add_remaining_chains(scratch, &job->way, job->request, &job->swept, &chains);
    tour_options options = {.keep_order = true};
    draft kept = {tour_chains(memory, &job->way, &job->robots, &chains, options),
                  .price = opening_prices(job->floor, aim)};
    draft_measure(scratch, job, aim, &kept);
    /* A small shortfall is left to the improvement, which has cheaper means. */
    shares enough = for_passes(aim);
    if (kept.missed.all > enough.all || kept.missed.open > enough.open) {
        segment_list passes = {.memory = scratch};
        fit_passes(scratch, job, aim, kept.price, &passes);
        splice_passes(scratch, &job->way, &job->robots, &passes, &kept.routes);
    }
    arena_close(scratch);
    return kept;
}
