/* Makes polygons valid. GEOS's own repairs do not serve: one cuts out the floor that an outline
 * goes round twice, and the other fails, and leaks, on a ring that runs back along itself. */
#ifndef OARP_API_MAP_VECTOR_REPAIR_H
#define OARP_API_MAP_VECTOR_REPAIR_H

#include "api/map/vector/polygons.h"

/* Takes over the polygons. A lone ring keeps all that it goes round, in either direction. Of
 * several rings, none may cross itself by more than rounding. */
GEOSGeometry *polygons_made_valid(geos engine, GEOSGeometry *polygons);

#endif
