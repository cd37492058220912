/* Lines that are neither floor nor wall. One may be a ditch that nobody labelled, so they are
 * named. */
#ifndef OARP_API_MAP_VECTOR_UNUSED_LINES_H
#define OARP_API_MAP_VECTOR_UNUSED_LINES_H

#include "api/map/vector/polygons.h"
#include "api/map/vector/sketch.h"

/* Takes the ring's role away. A closed line is named wherever it lies, as it may be a lawn. */
void leave_out_ring(sketch *drawn, size_t ring);

/* The same for a ring that turns out to be no outline and no obstacle, unless it is a path. */
void release_ring(sketch *drawn, size_t ring);

/* Of those, and of the open lines that cross the floor. */
void warn_of_unused_lines(geos engine, sketch *drawn, const GEOSGeometry *floor);

#endif
