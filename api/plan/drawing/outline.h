/* Any map's floor as polygons. */
#ifndef OARP_API_PLAN_DRAWING_OUTLINE_H
#define OARP_API_PLAN_DRAWING_OUTLINE_H

#include "api/map/map.h"
#include "api/map/vector/polygons.h"

typedef struct {
    oarp_shape shape;
    oarp_point least, most;
    size_t point_count;
    oarp_shape *traced; /* what `shape` lies in, for a raster */
} floor_outline;

bool floor_outline_make(const map *source, floor_outline *outline, problem *fault);
void floor_outline_free(floor_outline *outline);

/* NULL if out of memory. */
GEOSGeometry *outline_polygons(geos engine, const oarp_shape *shape);

#endif
