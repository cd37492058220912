/* Regions that are grown or shrunk by many pixels. The result is true to a pixel, and its cost
 * follows the corners of the outline, where that of region_grown follows the radius. */
#ifndef OARP_CORE_OFFSET_H
#define OARP_CORE_OFFSET_H

#include "core/floor/region.h"

/* The radius is in pixels. */
region region_outset(arena *memory, const region *set, double radius);
region region_inset(arena *memory, const region *set, double radius);

#endif
