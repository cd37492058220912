/* Which samples a tool passes over. Each function appends the wanted ones, each tile once. */
#ifndef OARP_CORE_STAMPS_H
#define OARP_CORE_STAMPS_H

#include "core/coverage/coverage.h"
#include "core/machine/leg.h"

/* All within `half` of a line, squarely: beside it or beyond its ends. */
void stamp_rectangle(const coverage *swept, segment line, double half, stamp_list *stamps);

/* All that the tool sweeps on a leg, narrowed to `tool_width`, and only where it may be on. */
void stamp_leg(coverage *swept, segment leg, double tool_width, stamp_list *stamps);
void stamp_shape(coverage *swept, const leg_shape *shape, double tool_width, stamp_list *stamps);

/* A leg of an earlier plan, which is in the map's axes. */
leg_shape swept_shape(const floor_model *floor, const swept_leg *leg);

/* A coverage in which what earlier plans swept is not wanted. */
coverage coverage_of_rest(arena *memory, const floor_model *floor, const sample_table *table,
                          const resumed_work *earlier, double side, double shift);

#endif
