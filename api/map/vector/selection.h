/* Decides, once all files are read, which rings of a sketch count and as what. */
#ifndef OARP_API_MAP_VECTOR_SELECTION_H
#define OARP_API_MAP_VECTOR_SELECTION_H

#include "api/map/vector/sketch.h"

/* Gives each ring its role, by the labels and by the options `level` and `field`. */
bool select_rings(sketch *drawn);

/* Takes the dock out of the rings, and drops those with no role. */
void drop_unselected(sketch *drawn);

/* Round what is left, but for posts, paths and spare shapes. With `field`, round that alone. */
extent selected_extent(const sketch *drawn);

#endif
