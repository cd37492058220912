/* GeoJSON geometry, in a frame's geometry coordinates, as shapes in its metres. */
#ifndef OARP_API_MAP_GEOMETRY_H
#define OARP_API_MAP_GEOMETRY_H

#include "api/map/frame.h"

/* The union of the polygons in a geometry, feature or collection, repaired as a map's are. Fails
 * with bad_field, naming `field`, if it is malformed or has no area. Release with shape_free. */
bool shape_from_geojson(const json_t *geojson, const map_frame *frame, const char *field,
                        oarp_shape *shape, problem *fault);

/* For shapes that were made under api/map/. An empty one is harmless. */
void shape_free(oarp_shape *shape);

#endif
