/* Polygon arithmetic on GEOS. A function that returns a geometry takes over those it is given,
 * and passes on NULL for a failure, so that calls can be nested and checked once. */
#ifndef OARP_API_MAP_VECTOR_POLYGONS_H
#define OARP_API_MAP_VECTOR_POLYGONS_H

#include <geos_c.h>

#include "api/buffer.h"
#include "oarp.h"

typedef GEOSContextHandle_t geos;

enum { TREE_BRANCHES = 10 }; /* GEOS's own choice for an STRtree */

/* Starts as {0}. */
typedef struct {
    buffer items; /* GEOSGeometry pointers */
    size_t count;
    bool failed;
} polygon_list;

void polygon_list_add(geos engine, polygon_list *list, GEOSGeometry *polygons);

/* Both empty the list. Its items must be valid, and only their union is sure to be. */
GEOSGeometry *polygons_collect(geos engine, polygon_list *list);
GEOSGeometry *polygons_union(geos engine, polygon_list *list);

/* The same for geometries of any one kind. `type` is that of their collection. */
void polygon_list_append(geos engine, polygon_list *list, GEOSGeometry *item);
GEOSGeometry *geometries_collect(geos engine, polygon_list *list, int type);

/* An outline and its holes, each of three points or more. The result may be invalid. */
GEOSGeometry *polygon_of_rings(geos engine, const oarp_ring *rings, size_t count);

/* A point, if there is only one. */
GEOSGeometry *line_of_points(geos engine, oarp_ring line);

/* A strip along a line, or a square round a point. `ends` is GEOSBUF_CAP_SQUARE to run on by half
 * the width, or GEOSBUF_CAP_FLAT. `scale` is the metres in a unit of x, and of y. */
GEOSGeometry *polygons_along(geos engine, oarp_ring line, double width, int ends, oarp_point scale);

GEOSGeometry *polygons_minus(geos engine, GEOSGeometry *polygons, GEOSGeometry *removed);
GEOSGeometry *polygons_within(geos engine, GEOSGeometry *polygons, GEOSGeometry *fence);

/* These only borrow the geometry. */
GEOSGeometry *polygons_copy(geos engine, const GEOSGeometry *polygons);
double polygons_area(geos engine, const GEOSGeometry *polygons);
bool polygons_to_shape(geos engine, const GEOSGeometry *polygons, oarp_shape *shape);

void polygons_free(geos engine, GEOSGeometry *polygons);

#endif
