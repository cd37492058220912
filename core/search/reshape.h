/* Changes to the stretch of a machine that is not plain: its arcs must fit their sides, its real
 * body must be clear, and it does not stop at every vertex. */
#ifndef OARP_CORE_RESHAPE_H
#define OARP_CORE_RESHAPE_H

#include "core/search/stretch.h"

/* Sets every vertex's turn and speed. */
void time_vertices(stretch *part);

/* The time for some of the stretch's vertices in a row, with any price on their looks. */
double vertices_time(const stretch *part, const vertex *vertices, size_t count);

/* As try_corners. Of each new vertex it reads the place, the gear and the radius, which is cut
 * down if it does not fit. */
verdict try_vertices(stretch *part, size_t from, size_t to, const vertex *given, size_t count);

/* The same for bare places, which take their gears and radii from the vertices that they replace.
 */
verdict try_places(stretch *part, size_t from, size_t to, const point *places, size_t count);

#endif
