/* What can be kept of the plan that a request resumes. */
#ifndef OARP_CORE_REMAINING_H
#define OARP_CORE_REMAINING_H

#include "core/coverage/stamps.h"
#include "core/tour/berths.h"

/* Whether the remaining routes are worth keeping: not if the request has another sweep angle. */
bool remaining_suits(const plan_request *request);

/* Adds the parts of the remaining routes that can still be driven, in their order. Their corners
 * are settled, except near a break. */
void add_remaining_chains(arena *memory, navigator *way, const plan_request *request,
                          coverage *swept, chain_set *chains);

/* Tours chains in their order, unless another is much quicker, as when a door has been blocked. */
route_list tour_remaining(arena *memory, navigator *way, const fleet *robots,
                          const chain_set *chains);

/* Appends the parts of a pass whose floor is mostly still to be swept. */
void add_unswept_parts(coverage *swept, segment pass, stamp_list *scratch, segment_list *parts);

#endif
