/* The image decoders. Each opens the canvas and draws every row on it. */
#ifndef OARP_API_MAP_RASTER_IMAGE_H
#define OARP_API_MAP_RASTER_IMAGE_H

#include "api/map/raster/canvas.h"

typedef enum { IMAGE_NONE, IMAGE_PNM, IMAGE_PNG, IMAGE_BMP, IMAGE_JPEG } image_format;

image_format image_format_of(span bytes);
bool image_decode(reading *in, span bytes, canvas *sheet);

bool pnm_decode(reading *in, span bytes, canvas *sheet);
bool png_decode(reading *in, span bytes, canvas *sheet);
bool bmp_decode(reading *in, span bytes, canvas *sheet);
bool jpeg_decode(reading *in, span bytes, canvas *sheet);

bool refuse_short_image(reading *in, const canvas *sheet);

#endif
