/* Fits parallel passes to floor that is not yet swept. */
#ifndef OARP_CORE_LANES_H
#define OARP_CORE_LANES_H

#include "core/coverage/stamps.h"
#include "core/tour/costs.h"

/* The seconds that sweeping one more square metre is worth. Open floor earns both. */
typedef struct {
    double all, open;
} prices;

static inline double worth(const coverage *swept, prices price, tally samples) {
    return (price.all * (double)samples.all + price.open * (double)samples.open) *
           sample_area(swept);
}

/* One thread's means to fit lanes. */
typedef struct {
    coverage *swept;
    navigator *way;
    prices price;
    double overhead;     /* the seconds that a pass costs beyond its length */
    segment_list passes; /* as last fitted */

    stamp_list stamps;
    index_list sums;
    LIST(struct lane) lanes;
    LIST(struct piece) pieces;
    interval_list parts, workable;
    LIST(uint8_t) steps;
} lane_fitter;

lane_fitter lane_fitter_create(arena *memory, coverage *swept, navigator *way, prices price);

/* Lets a tour count what its transits would sweep, at the fitter's prices. */
transit_earnings earnings_of(lane_fitter *fitter);

/* Chooses the passes along `direction` that earn the most from the samples of `wanted` that are not
 * yet swept. No tile may be in `wanted` twice. */
void fit_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction);
/* What those passes would earn over their cost, were there room to turn at their ends. */
double profit_of_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction);

#endif
