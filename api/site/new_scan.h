/* Takes a site's places along to a new map, if its walls are where they were. */
#ifndef OARP_API_SITE_NEW_SCAN_H
#define OARP_API_SITE_NEW_SCAN_H

#include "api/map/map.h"

/* `kept` has those of the site's "zones" and "request" that stay. Its points are rewritten where
 * the new frame needs other numbers for the same place. Fails with bad_field, naming map_id, if it
 * has places and the walls have moved. */
bool keep_places(json_t *kept, const map *before, const map *now, problem *fault);

#endif
