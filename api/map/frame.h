/* What a map's x and y mean, and where they lie on Earth. */
#ifndef OARP_API_MAP_FRAME_H
#define OARP_API_MAP_FRAME_H

#include "api/problem.h"

/* Degrees on WGS 84. */
typedef struct {
    double lon, lat;
} lonlat;

enum { CRS_SIZE = 2048 };

/* With a datum, x and y are metres east and north of it. Without, they are those of `crs`. */
typedef struct {
    char crs[CRS_SIZE]; /* of the file: "local", "EPSG:n", or its WKT if it has no code */
    bool has_datum;
    lonlat datum;
    bool utm_grid;        /* x and y run along the UTM grid of the datum, as OpenMower's do */
    bool lonlat_geometry; /* GeoJSON and bounds are in longitude and latitude, not in x and y */
} map_frame;

/* {"crs", "datum": {"lon", "lat"} or null, "geometry": "xy" or "lonlat"}, and maybe "grid": "utm".
 * Two frames are the same if their JSON is equal. */
json_t *frame_json(const map_frame *frame);
bool frame_from_json(const json_t *json, map_frame *frame);

bool frame_on_earth(const map_frame *frame);

/* Turns a frame's x and y into longitude and latitude, and back. For one thread at a time. */
typedef struct projection projection;

/* The frame must be on Earth. This may take milliseconds, so open one for all of your points. */
projection *projection_open(const map_frame *frame, problem *fault);
void projection_close(projection *earth);

/* Both fail for a point outside the projection. Degrees are rounded to 9 places, or 0.1 mm. */
bool projection_to_lonlat(projection *earth, oarp_point point, lonlat *place);
bool projection_to_xy(projection *earth, lonlat place, oarp_point *point);

#endif
