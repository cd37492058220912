/* Polygons from regions. */
#ifndef OARP_CORE_OUTLINE_H
#define OARP_CORE_OUTLINE_H

#include "core/floor/region.h"

/* The identity: axes that leave a point as it is. */
#define SAME_AXES ((axes){{0, 0}, {1, 0}})

/* Valid polygons along the pixels' edges, with the region on the left of every ring. The region's
 * lattice lies in `frame`. */
oarp_shape region_outline(arena *memory, const region *set, axes frame);

/* As region_outline, but rings run on through pixels that touch only at a corner. */
oarp_shape region_rim(arena *memory, const region *set);

/* Replaces `corners` with the points before `last` without which the line from the first point
 * would move by more than `tolerance`. With `last` at the ring's count, the line closes. `pending`
 * is scratch space. */
void find_corners(const oarp_ring *ring, size_t last, double tolerance, index_list *pending,
                  index_list *corners);

/* Drops the points that move no ring by more than `tolerance`. Rings may come to cross. */
oarp_shape shape_simplified(arena *memory, oarp_shape shape, double tolerance);

/* Where a raster's padded lattice lies in the map. */
axes raster_axes(const oarp_raster *raster);

#endif
