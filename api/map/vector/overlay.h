/* Lays a sketch's pieces over one another, in the file's own coordinates: there, edges that were
 * drawn to meet do so exactly. */
#ifndef OARP_API_MAP_VECTOR_OVERLAY_H
#define OARP_API_MAP_VECTOR_OVERLAY_H

#include "api/map/vector/pieces.h"

/* Each is valid, or NULL if GEOS failed. The caller frees them. */
typedef struct {
    GEOSGeometry *floor, *drive_only, *obstacles;
    bool work_overlaps;
} overlay;

/* Takes the pieces' polygons. */
overlay overlay_of(piece_list *pieces);

/* A box round all that a file can hold. */
GEOSGeometry *everywhere(geos engine);

#endif
