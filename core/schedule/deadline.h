/* Cuts finished routes into trips again, and leaves out what does not fit before a deadline. */
#ifndef OARP_CORE_DEADLINE_H
#define OARP_CORE_DEADLINE_H

#include "core/fleet/trips.h"
#include "core/request/request.h"

/* Zones are kept whole, and those of higher priority first. Only one that is too large for a whole
 * shift is begun and left. A robot that `is_sound` keeps its routes, unless its zones change. */
work_split trim_routes(arena *memory, split_terms terms, const plan_request *request,
                       const route_list *routes, const bool *is_sound);

#endif
