/* A shape inside a work area is a pond or a bed, in whatever language, unless it is called floor.
 */
#ifndef OARP_API_MAP_VECTOR_INNER_SHAPES_H
#define OARP_API_MAP_VECTOR_INNER_SHAPES_H

#include "api/map/vector/neighbours.h"

/* Makes such shapes obstacles, or refuses the map if they are too much of it. Leaves no piece
 * spare. */
bool judge_inner_shapes(search *self);

#endif
