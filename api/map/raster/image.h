/* Tells an image's format, and hands it to its decoder. */
#ifndef OARP_API_MAP_RASTER_IMAGE_H
#define OARP_API_MAP_RASTER_IMAGE_H

#include "api/map/raster/canvas.h"

typedef enum { IMAGE_NONE, IMAGE_PNM, IMAGE_PNG, IMAGE_BMP, IMAGE_JPEG } image_format;

image_format image_format_of(span bytes);
bool image_decode(reading *in, span bytes, canvas *sheet);

#endif
