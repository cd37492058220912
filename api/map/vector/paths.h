/* Lines that join areas. A line has no width, so the map's floor has only a thin strip along it,
 * which is widened for each job's machine. */
#ifndef OARP_API_MAP_VECTOR_PATHS_H
#define OARP_API_MAP_VECTOR_PATHS_H

#include "api/map/vector/pieces.h"

/* In the file's coordinates. Both are NULL if no path leaves the areas. */
typedef struct {
    GEOSGeometry *lines;  /* the parts that lie outside the areas */
    GEOSGeometry *barred; /* the areas' holes, and what is outside a fence */
} path_network;

/* Makes the strips the polygons of the paths' pieces. The caller frees the network's geometries,
 * also after a failure. */
bool paths_lay(piece_list *pieces, path_network *network);

/* For a map's `paths`. Borrows the lines, which are in metres. */
bool paths_to_shape(geos engine, const GEOSGeometry *lines, oarp_shape *shape);

#endif
