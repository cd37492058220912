/* What a new scan has left of a site's zones and docks. */
#ifndef OARP_API_SITE_OFF_FLOOR_H
#define OARP_API_SITE_OFF_FLOOR_H

#include "api/map/map.h"

/* Adds a warning for each zone, start, dock and end in `given` that has no free floor under it.
 * `checked` is that request in its canonical form. */
bool warn_off_floor(const json_t *given, const json_t *checked, const map *floor, json_t *warnings,
                    problem *fault);

#endif
