/* The GeoJSON of a request, as JSON. */
#ifndef OARP_API_REQUEST_SHAPES_H
#define OARP_API_REQUEST_SHAPES_H

#include <jansson.h>

/* A FeatureCollection with each polygon and line of both once. NULL if out of memory. */
json_t *geojson_joined(const json_t *first, const json_t *second);

/* A copy in which 1 and 1.0 are the same. NULL if out of memory. */
json_t *canonical_copy(const json_t *value);

/* The items of the first list, then those of the second that it lacks. NULL if out of memory. */
json_t *lists_joined(const json_t *first, const json_t *second);

/* Of all the GeoJSON anywhere in a value. */
size_t geojson_corner_count(const json_t *value);

#endif
