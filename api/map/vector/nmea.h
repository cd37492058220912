/* NMEA 0183, as a GNSS receiver logs it. */
#ifndef OARP_API_MAP_VECTOR_NMEA_H
#define OARP_API_MAP_VECTOR_NMEA_H

#include "api/buffer.h"
#include "api/map/vector/sketch.h"

/* Whether a receiver's sentence stands in the first bytes, whatever else does. */
bool is_nmea(span bytes);

bool nmea_read(sketch *drawn, span bytes);

#endif
