/* From a sketch to valid shapes in a frame's metres. */
#ifndef OARP_API_MAP_VECTOR_PLACEMENT_H
#define OARP_API_MAP_VECTOR_PLACEMENT_H

#include "api/map/vector/sketch.h"

/* Chooses the frame, and fills in the reading's result. */
bool map_from_sketch(sketch *drawn);

/* Fills in only the result's floor and obstacles. The sketch is in the geometry coordinates of its
 * frame. */
bool zone_from_sketch(sketch *drawn);

#endif
