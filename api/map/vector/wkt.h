/* Geometry as well-known text or binary, for the formats that hold it. Both add to the feature at
 * hand. */
#ifndef OARP_API_MAP_VECTOR_WKT_H
#define OARP_API_MAP_VECTOR_WKT_H

#include "api/map/vector/sketch.h"

bool wkt_draw(sketch *drawn, span whole);
bool wkb_draw(sketch *drawn, span bytes);

#endif
