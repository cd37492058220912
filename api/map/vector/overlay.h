/* Repairs a sketch's rings and lays its areas over one another, in the file's own coordinates:
 * there, edges that were drawn to meet do so exactly. */
#ifndef OARP_API_MAP_VECTOR_OVERLAY_H
#define OARP_API_MAP_VECTOR_OVERLAY_H

#include "api/map/vector/polygons.h"
#include "api/map/vector/sketch.h"

/* Both are valid, or NULL if GEOS failed. The caller frees them. */
typedef struct {
    GEOSGeometry *floor, *drive_only;
} overlay;

overlay overlay_of(geos engine, const sketch *drawn);

#endif
