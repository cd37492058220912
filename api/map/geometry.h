/* GeoJSON geometry, in a frame's geometry coordinates, as shapes in its metres. */
#ifndef OARP_API_MAP_GEOMETRY_H
#define OARP_API_MAP_GEOMETRY_H

#include "api/map/frame.h"
#include "api/map/shape.h"

/* The union of the polygons in a geometry, feature or collection, repaired as a map's are. Fails
 * with bad_field, naming `field`, if it is malformed or has no area. Release with shape_free.
 * A field that is a keep_out may have lines too, which are walls. */
bool shape_from_geojson(const json_t *geojson, const map_frame *frame, const char *field,
                        oarp_shape *shape, problem *fault);

#endif
