/* The places that the robot cannot get to, and the gaps that keep it out. */
#ifndef OARP_CORE_UNREACHABLE_H
#define OARP_CORE_UNREACHABLE_H

#include "core/base/notes.h"
#include "core/floor/model.h"

/* `target` and `unreachable` are the floor's, maybe on coarser pixels. `area` is all that is out of
 * reach. */
void warn_of_unreachable(arena *memory, const floor_model *floor, const region *target,
                         const region *unreachable, double area, plan_notes *notes);

#endif
