/* The directions in which a floor's walls run. */
#ifndef OARP_CORE_ANGLES_H
#define OARP_CORE_ANGLES_H

#include "core/floor/model.h"

enum { MOST_ANGLES = 6 };

typedef struct {
    /* In the floor's axes, the commonest first. Each stands for itself and its right angles. There
     * is always one. A request's own angle is the only one. */
    number_list angles;
    segment_list straight; /* the long, straight edges of what is to be swept */
} wall_directions;

wall_directions find_wall_directions(arena *memory, const floor_model *floor,
                                     const sweep_settings *sweep);

/* Each angle gives two directions, so `index` runs up to twice their number. */
static inline point sweep_direction(const number_list *angles, size_t index) {
    point direction = direction_at(angles->items[index / 2]);
    return index % 2 ? left_of(direction) : direction;
}

#endif
