/* Fits parallel passes to floor that is not yet swept. */
#ifndef OARP_CORE_LANES_H
#define OARP_CORE_LANES_H

#include "core/coverage/stamps.h"
#include "core/travel/costs.h"

/* One thread's state for fitting lanes. */
typedef struct {
    coverage *swept;
    pose_router *router;
    prices price;

    double overhead;     /* the seconds that a pass costs beyond its length */
    segment_list passes; /* as last fitted */

    index_list sums;
    LIST(struct lane) lanes;
    LIST(struct piece) pieces;
    interval_list parts, workable;
    LIST(uint8_t) steps;
} lane_fitter;

lane_fitter lane_fitter_create(arena *memory, coverage *swept, pose_router *router, prices price);

/* Chooses the passes along `direction` that earn the most from the samples of `wanted` that are not
 * yet swept. No tile may be in `wanted` twice. */
void fit_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction);
/* What those passes would earn over their cost, were there room to turn at their ends. */
double profit_of_lanes(lane_fitter *fitter, const stamp_list *wanted, point direction);

#endif
