/* `zones`: named parts of the floor. The canonical list is null, or has {"name", "area"} with those
 * settings that were given for the zone. */
#ifndef OARP_API_REQUEST_ZONES_H
#define OARP_API_REQUEST_ZONES_H

#include "api/request/places.h"

enum { MAX_ZONES = 1000 };

/* The index of the first zone with this name; past the end if there is none. */
size_t zone_named(const json_t *zones, const json_t *name);

/* "zones[2].name". `field` may be NULL. */
field_path zone_path(size_t index, const char *field);

#endif
