/* The readers of vector maps. Each draws its file on the sketch, and names the format. */
#ifndef OARP_API_MAP_VECTOR_FORMATS_H
#define OARP_API_MAP_VECTOR_FORMATS_H

#include "api/map/files.h"
#include "api/map/vector/sketch.h"

bool geojson_read(sketch *drawn, const json_t *json);
bool openmower_read(sketch *drawn, const json_t *json);
bool qgc_read(sketch *drawn, const json_t *json);
bool wkt_read(sketch *drawn, span whole);

/* KML or GML. */
bool xml_read(sketch *drawn, span text);

/* Finds the index, the table and the projection among `files`. */
bool shapefile_read(sketch *drawn, const file_list *files, map_file *shapes);

#endif
