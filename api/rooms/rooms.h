/* The rooms of a map: those that its file has, or else those that its doors part. */
#ifndef OARP_API_ROOMS_ROOMS_H
#define OARP_API_ROOMS_ROOMS_H

#include "api/map/map.h"

/* Appends {"zones": [{"name": "Room 1", "area": GeoJSON}, ...]}, in the coordinates of the map's
 * geometry. Fails with 422 too_large if the rooms are too many to use as zones. It may take seconds
 * and 100 MB, whatever the map's size. */
bool rooms_write(const map *source, buffer *out, problem *fault);

#endif
