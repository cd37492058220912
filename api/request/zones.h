/* `zones` and `zone_order`: named parts of the floor, each swept in its own way. */
#ifndef OARP_API_REQUEST_ZONES_H
#define OARP_API_REQUEST_ZONES_H

#include "api/request/places.h"

enum { MAX_ZONES = 1000 };

/* The canonical `zones` is null, or a list of {"name", "area"}. Each has those of its own settings
 * that were given, and no others. Needs the canonical `robot`. */
bool check_zones(const fields *request, map_places *where);

/* The fields that a request and a zone share. `request` is the canonical request. */
bool field_coverage(const fields *self);
bool field_overlap(const fields *self, const json_t *request);
bool field_sweep_angle(const fields *self);
bool field_pattern(const fields *self);
bool field_guide_line(const fields *self, map_places *where);

/* The index of the first zone with this name; past the end if there is none. */
size_t zone_named(const json_t *zones, const json_t *name);

/* "zones[2].name". `field` may be NULL. */
field_path zone_path(size_t index, const char *field);

#endif
