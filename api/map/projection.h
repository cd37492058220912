/* A coordinate reference system, as PROJ knows it. frame.h has the part that other folders use. */
#ifndef OARP_API_MAP_PROJECTION_H
#define OARP_API_MAP_PROJECTION_H

#include "api/map/crs.h"
#include "api/map/reading.h"

/* The code of the system that a .prj file defines, or else its WKT. */
bool crs_from_wkt(reading *in, span wkt, char crs[CRS_SIZE]);

/* From a system's own coordinates, east first. `crs` is not local. */
projection *projection_of_crs(const char *crs, problem *fault);
bool projection_to_exact_lonlat(projection *earth, oarp_point point, lonlat *place);
bool projection_takes_degrees(const projection *earth);

/* Whether the authority's own axis order has north first. */
bool projection_north_first(const projection *earth);

/* Whether the last point was moved by a guess that leaves out the shift between the datums. */
bool projection_was_ballpark(projection *earth);

#endif
