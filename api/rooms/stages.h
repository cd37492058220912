/* The stages of finding rooms, in order. Those that return a bool fail only if out of memory. */
#ifndef OARP_API_ROOMS_STAGES_H
#define OARP_API_ROOMS_STAGES_H

#include "api/map/shape.h"
#include "api/rooms/grid.h"

/* Square metres. The smallest lavatory; less is a cupboard, or a corner behind furniture. */
#define SMALLEST_ROOM 1.2
/* Square metres. Floor of this size is never taken for the noise of a scan. */
#define LARGEST_SPECK 25

/* A coarse scan cannot tell a room of under ten cells by ten from its noise. */
static inline double smallest_room(const room_grid *grid) {
    return clamp(100 * grid->side * grid->side, SMALLEST_ROOM, LARGEST_SPECK);
}

/* Opens the cells under furniture, so that only walls shape the rooms. */
void furniture_remove(room_grid *grid);

/* Marks the cuts and the doorways. Appends each cut as a segment, the likeliest first. */
bool doors_find(room_grid *grid, buffer *cuts);

/* Gives the floor to rooms, but for scraps that are shut off from them all. */
bool floor_divide(room_grid *grid, span cuts);

/* Gives the rooms the walls round them, and the scraps. Marks the floor that is fixed. */
void walls_share(room_grid *grid);

/* Adds each room's rings, in the map's metres, to outlines[room - 1]. The first is the outer one.
 * Rings may cross within walls. */
bool rooms_trace(room_grid *grid, flat_shape *outlines);

#endif
