/* Changes to the stretch of a machine that is not plain: its arcs must fit their sides, its real
 * body must be clear, and it does not stop at every vertex. */
#ifndef OARP_CORE_RESHAPE_H
#define OARP_CORE_RESHAPE_H

#include "core/search/stretch.h"

/* As try_corners. Of each new vertex it reads the place, the gear and the radius, which is cut
 * down if it does not fit. */
verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count);

/* The same for bare places, which take their gears and radii from the vertices that they replace.
 */
verdict try_places(stretch *part, size_t from, size_t to, const point *places, size_t count);

#endif
