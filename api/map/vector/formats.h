/* The readers of vector maps. Each draws its file on the sketch, and names the format. The caller
 * then ends the sketch's source. */
#ifndef OARP_API_MAP_VECTOR_FORMATS_H
#define OARP_API_MAP_VECTOR_FORMATS_H

#include "api/map/files.h"
#include "api/map/vector/sketch.h"

bool geojson_read(sketch *drawn, const json_t *json);
bool openmower_read(sketch *drawn, const json_t *json);
bool qgc_read(sketch *drawn, const json_t *json);
bool wkt_read(sketch *drawn, span whole);
bool csv_read(sketch *drawn, span text);
bool gpx_read(sketch *drawn, span text);
bool geopackage_read(sketch *drawn, span bytes);

/* Mission Planner's list of waypoints or of fences, and its polygon. */
bool waypoints_read(sketch *drawn, span text);
bool poly_read(sketch *drawn, span text);

/* These look among `files` for the files that theirs links to, or needs beside it. */
bool kml_or_gml_read(sketch *drawn, const file_list *files, span text);
bool isoxml_read(sketch *drawn, const file_list *files, span text);
bool shapefile_read(sketch *drawn, const file_list *files, map_file *shapes);

#endif
