/* Questions about a map's free floor that need no robot. Points and shapes are in its metres. */
#ifndef OARP_CORE_LOOKUP_H
#define OARP_CORE_LOOKUP_H

#include "oarp.h"

typedef struct floor_lookup floor_lookup;

/* NULL, with the error, if there is no memory. */
floor_lookup *floor_lookup_open(const oarp_floor *map, oarp_error *error);
void floor_lookup_close(floor_lookup *self);

/* A point on a wall counts. */
bool floor_lookup_holds(const floor_lookup *self, oarp_point at);

/* Sets `meets` if some free floor lies in the shape. */
bool floor_lookup_meets(floor_lookup *self, oarp_shape shape, bool *meets, oarp_error *error);

#endif
