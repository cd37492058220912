/* Regions from rasters and from geometry. A pixel belongs if its centre does. */
#ifndef OARP_CORE_SCAN_H
#define OARP_CORE_SCAN_H

#include "core/floor/region.h"
#include "core/request/request.h"

/* The lattice has one blank pixel more on every side than the raster. */
region region_of_raster(arena *memory, const oarp_raster *raster);

/* The edges must form closed loops. A pixel belongs if it is inside an odd number of them. */
region region_inside(arena *memory, lattice pixels, const segment_list *edges);

region region_of_box(arena *memory, lattice pixels, box bounds);

/* The same for a shape whose polygons may overlap, as seen in `frame`. */
region region_of_shape(arena *memory, lattice pixels, oarp_shape shape, axes frame);

/* All within `radius` of a segment. */
region region_of_capsules(arena *memory, lattice pixels, const segment_list *lines, double radius);

typedef LIST(swept_leg) swept_list;

/* All under the tool of each leg. Arcs are followed in small steps. */
region region_of_strips(arena *memory, lattice pixels, const swept_leg *legs, size_t count);

/* Appends the shape's edges, as seen in `frame`. */
void add_shape_edges(segment_list *edges, oarp_shape shape, axes frame);

#endif
