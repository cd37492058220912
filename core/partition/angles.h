/* The directions in which a floor's walls run. */
#ifndef OARP_CORE_ANGLES_H
#define OARP_CORE_ANGLES_H

#include "core/floor/site.h"

/* Up to `most` angles in the site's axes, from -pi/4 to pi/4, the commonest first. Each stands for
 * itself and its right angles. There is always one. A request's own angle is the only one. */
number_list sweep_angles(arena *memory, const site *floor, const plan_request *request,
                         size_t most);

/* The long, straight edges of what is to be swept. */
segment_list straight_edges(arena *memory, const site *floor);

#endif
