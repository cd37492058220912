/* Where a logger stood still, its points make a knot. */
#ifndef OARP_API_MAP_VECTOR_PAUSES_H
#define OARP_API_MAP_VECTOR_PAUSES_H

#include "api/map/vector/sketch.h"

/* In each ring that crosses itself, merges the points that follow one another within a few
 * centimetres. What an obstacle might lose by that is added to the sketch as further obstacles. */
bool merge_pauses(sketch *drawn);

#endif
