/* Sorts a Shapefile record's rings into polygons. The file tells holes only by their winding. */
#ifndef OARP_API_MAP_VECTOR_NESTING_H
#define OARP_API_MAP_VECTOR_NESTING_H

#include "api/map/vector/sketch.h"

/* Draws each outline, then its holes. Refuses once the search has used up `steps_left`. */
bool draw_nested_rings(sketch *drawn, const oarp_ring *rings, size_t count, long *steps_left);

#endif
