/* The image decoders. Each opens the canvas and draws every row on it. */
#ifndef OARP_API_MAP_RASTER_DECODERS_H
#define OARP_API_MAP_RASTER_DECODERS_H

#include "api/map/raster/canvas.h"

bool pnm_decode(reading *in, span bytes, canvas *sheet);
bool png_decode(reading *in, span bytes, canvas *sheet);
bool bmp_decode(reading *in, span bytes, canvas *sheet);
bool jpeg_decode(reading *in, span bytes, canvas *sheet);

#endif
