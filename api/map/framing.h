/* The frame that a map gets, by the system that it is in. */
#ifndef OARP_API_MAP_FRAMING_H
#define OARP_API_MAP_FRAMING_H

#include "api/map/extent.h"
#include "api/map/projection.h"

/* Sets the result's frame, for a map that spans `box` in the system `crs`. `source` is that
 * system's projection, or NULL if it is local. */
bool choose_frame(reading *in, const char *crs, projection *source, extent box);

/* To be called after `source` has moved a point of the map. */
void warn_of_ballpark(reading *in, projection *source, const char *crs);

#endif
