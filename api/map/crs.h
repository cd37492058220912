/* Coordinate reference systems: their names, and the frame that a map in one of them gets. */
#ifndef OARP_API_MAP_CRS_H
#define OARP_API_MAP_CRS_H

#include "api/map/reading.h"

#define CRS_LOCAL "local"
#define CRS_WGS84 "EPSG:4326"
#define RADIANS_PER_DEGREE 0.017453292519943295

enum { CRS_CODE_SIZE = sizeof((map_options){0}).crs };

typedef struct {
    oarp_point low, high;
} extent;

extent extent_empty(void);
void extent_add(extent *box, oarp_point point);
extent extent_of(const oarp_point *points, size_t count);

static inline bool extents_meet(extent a, extent b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

/* To 9 places, with the longitude in [-180, 180]. */
lonlat lonlat_rounded(lonlat place);

/* The same meridian, within half a turn of `near`. */
double longitude_near(double lon, double near);

/* "local" or "EPSG:n", from either of those, a URN or a URL. */
bool crs_from_name(span name, char code[CRS_CODE_SIZE]);

/* The code of the system that a .prj file defines, or else its WKT. */
bool crs_from_wkt(reading *in, span wkt, char crs[CRS_SIZE]);

/* From a system's own coordinates, east first. `crs` is not local. */
projection *projection_of_crs(const char *crs, problem *fault);
bool projection_to_exact_lonlat(projection *earth, oarp_point point, lonlat *place);
bool projection_takes_degrees(const projection *earth);

/* Whether the authority's own axis order has north first. */
bool projection_north_first(const projection *earth);

/* Sets the result's frame, for a map that spans `box` in the system `crs`. `source` is that
 * system's projection, or NULL if it is local. */
bool choose_frame(reading *in, const char *crs, projection *source, extent box);

#endif
