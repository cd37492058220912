/* Counts how often edges cross, in bounded time. */
#ifndef OARP_API_MAP_VECTOR_TANGLES_H
#define OARP_API_MAP_VECTOR_TANGLES_H

#include "api/map/vector/sketch.h"

/* Refuses edges so tangled that repairing them would take far longer than reading them. */
bool check_tangles(const sketch *drawn);

/* Whether the ring is seen to cross itself more than `times`. */
bool ring_crosses_itself(const sketch *drawn, size_t ring, size_t times);

#endif
