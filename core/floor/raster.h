/* What the service needs of a raster, to draw it. */
#ifndef OARP_CORE_RASTER_H
#define OARP_CORE_RASTER_H

#include "oarp.h"

/* The free pixels as valid polygons, in one block to release with free. NULL if out of memory. */
oarp_shape *raster_outline(const oarp_raster *raster);

#endif
