/* The stages of finding rooms, in order. Those that return a bool fail only if out of memory. */
#ifndef OARP_API_ROOMS_STAGES_H
#define OARP_API_ROOMS_STAGES_H

#include "api/map/shape.h"
#include "api/rooms/grid.h"

/* Opens the cells under furniture, so that only walls shape the rooms. */
void furniture_remove(room_grid *grid);

/* Marks the cuts and the doorways. Appends each cut as a segment, the likeliest first. */
bool doors_find(room_grid *grid, buffer *cuts);

/* Gives the floor to rooms, and the walls round it too. */
bool rooms_divide(room_grid *grid, span cuts);

/* Adds each room's rings, in the map's metres, to outlines[room - 1]. The first is the outer one.
 * Rings may cross within walls. */
bool rooms_trace(room_grid *grid, flat_shape *outlines);

#endif
