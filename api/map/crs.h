/* Coordinate reference systems: their names, and longitudes. */
#ifndef OARP_API_MAP_CRS_H
#define OARP_API_MAP_CRS_H

#include "api/map/map.h"

#define CRS_LOCAL "local"
#define CRS_WGS84 "EPSG:4326"
#define RADIANS_PER_DEGREE 0.017453292519943295

enum { CRS_CODE_SIZE = sizeof((map_options){0}).crs };

/* To 9 places, with the longitude in [-180, 180]. */
lonlat lonlat_rounded(lonlat place);

/* The same meridian, within half a turn of `near`. */
double longitude_near(double lon, double near);

/* "local" or "EPSG:n", from either of those, a URN or a URL. */
bool crs_from_name(span name, char code[CRS_CODE_SIZE]);

#endif
