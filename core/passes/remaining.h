/* What can be kept of the plan that a request resumes. */
#ifndef OARP_CORE_REMAINING_H
#define OARP_CORE_REMAINING_H

#include "core/coverage/stamps.h"
#include "core/tour/robots.h"

/* Whether there are remaining routes, and they are worth keeping: not at another sweep angle. */
bool remaining_suits(const floor_model *floor, const resumed_work *earlier,
                     const sweep_settings *sweep);

/* Adds the parts of the remaining routes that can still be driven, in their order. Their corners
 * are settled, except near a break. */
void add_remaining_chains(arena *memory, pose_router *router, const resumed_work *earlier,
                          coverage *swept, chain_set *chains);

/* Appends the parts of a pass whose floor is mostly still to be swept. */
void add_unswept_parts(coverage *swept, segment pass, stamp_list *scratch, segment_list *parts);

#endif
