/* Judges one change to a stretch. Every move of every machine is tried here. */
#ifndef OARP_CORE_RESHAPE_H
#define OARP_CORE_RESHAPE_H

#include "core/search/stretch.h"

/* Replaces the vertices from `from` up to, but not including, `to`, if the new legs are clear and
 * the value rises, or falls by no more than the temperature lets it. Of each new vertex it reads
 * the place, the gear and the radius, which is cut down if it does not fit. */
verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count);

/* The same for bare places, which take their gears and radii from the vertices that they replace.
 */
verdict try_corners(stretch *part, size_t from, size_t to, const point *places, size_t count);

#endif
