/* A site: a map with the zones, docks, keep-outs and robot that an operator sets up once. */
#ifndef OARP_API_SITE_H
#define OARP_API_SITE_H

#include "api/map/map.h"

/* The fields of the `earlier` site, if there is one, that `given` leaves out. They are kept, since
 * dropping a keep-out by omission would be dangerous. NULL if there is no memory. */
json_t *site_kept(const json_t *given, const json_t *earlier);

/* Borrowed from `given`. NULL, with the fault, if it names no map. */
const char *site_map_id(const json_t *given, problem *fault);

/* {"name", "zones", "request", "warnings"}, or NULL. Zones and request stay as they were given. */
json_t *site_check(const json_t *given, const map *floor, problem *fault);

/* A job's request with all that it takes from its site, and with no trace of the site. It has yet
 * to be checked. */
json_t *site_resolve(const json_t *site, const json_t *given, problem *fault);

#endif
