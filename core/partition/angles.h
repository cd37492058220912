/* The directions in which a floor's walls run. */
#ifndef OARP_CORE_ANGLES_H
#define OARP_CORE_ANGLES_H

#include "core/floor/site.h"

enum { MOST_ANGLES = 6 };

/* Angles in the site's axes, the commonest first. Each stands for itself and its right angles.
 * There is always one. A request's own angle is the only one. */
number_list sweep_angles(arena *memory, const site *floor, const plan_request *request);

/* Each angle gives two directions, so `index` runs up to twice their number. */
static inline point sweep_direction(const number_list *angles, size_t index) {
    point direction = direction_at(angles->items[index / 2]);
    return index % 2 ? left_of(direction) : direction;
}

/* The long, straight edges of what is to be swept. */
segment_list straight_edges(arena *memory, const site *floor, const number_list *angles);

#endif
