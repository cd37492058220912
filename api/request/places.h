/* The fields that name places on the map: points and zones. */
#ifndef OARP_API_REQUEST_PLACES_H
#define OARP_API_REQUEST_PLACES_H

#include "api/map/frame.h"
#include "api/request/fields.h"

/* Starts with the frame and the map; the projection is opened when a point needs it. */
typedef struct {
    map_frame frame;
    const json_t *map; /* as clients see it; only field_shape needs it */
    projection *earth;
} map_places;

/* The canonical point is {"x", "y"}, with "yaw", "lon" and "lat" if they were given. */
bool field_point(const fields *self, const char *name, map_places *where);

/* The same for a start, a dock or an end, which may have the "length" and "width" of its station.
 */
bool field_stop(const fields *self, const char *name, map_places *where);
/* The same for the place and yaw of an object that has other fields too. */
bool fields_pose(const fields *object, map_places *where);

/* Two points, each an object or a GeoJSON position. */
bool field_line(const fields *self, const char *name, map_places *where);

/* GeoJSON polygons. The field must be there. */
bool field_shape(const fields *self, const char *name, map_places *where, bool must_be_near_map);

void places_close(map_places *where);

/* Of a canonical point, or of a plan's waypoint. */
oarp_point point_from_json(const json_t *object);

/* A zone of a canonical request, in metres; empty if it has none. Release with shape_free. */
bool request_zone(const json_t *request, const char *name, const map_frame *frame, oarp_shape *zone,
                  problem *fault);

#endif
