/* Where a route crosses itself. An arc counts as its chord, or as the sides that it is drawn in. */
#ifndef OARP_CORE_CROSSINGS_H
#define OARP_CORE_CROSSINGS_H

#include "core/machine/route.h"
#include "core/search/vertices.h"

size_t crossings_of_routes(arena *memory, const route_list *routes);

/* Crossings of a leg with `others`, and with the sides that end at vertices `first` to `end`. */
size_t crossings_with_legs(segment leg, const segment_list *others);
size_t crossings_with_sides(segment leg, const vertex *first, const vertex *end);

#endif
