/* Measures routes on samples that no search has seen, so that no gap can hide between them. */
#ifndef OARP_CORE_AUDIT_H
#define OARP_CORE_AUDIT_H

#include "core/coverage/stamps.h"
#include "core/machine/route.h"

/* Shares of the target, and of its open part. */
typedef struct {
    double all, open;
} shares;

/* A coverage with 400,000 samples or more, which measures to about 0.0002. */
coverage audit_create(arena *memory, const floor_model *floor, const sample_table *table,
                      const resumed_work *earlier);

/* Clears the coverage, then sweeps every leg of the routes but those at a dock. */
void sweep_routes(arena *memory, coverage *swept, const route_list *routes, double tool_width);

shares shares_of(const coverage *swept, tally part);
shares missed_shares(const coverage *swept);

/* Whether more is missed than the request allows. The paper's method promises nothing. */
bool falls_short(const plan_request *request, const floor_model *floor, const sweep_settings *sweep,
                 shares missed);

/* Replaces `stamps` with those of the leg to a corner. */
void stamp_corner(coverage *swept, const corner *end, double width, stamp_list *stamps);

#endif
