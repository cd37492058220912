/* Which of a map's outlines count, while its model is built. */
#ifndef OARP_CORE_FLOOR_SELECTION_H
#define OARP_CORE_FLOOR_SELECTION_H

#include "core/base/arena.h"
#include "core/floor/region.h"
#include "core/request/request.h"

/* Appends the edges of an outline that has the floor on its left, but for those that lie so deep
 * between corners that a disc of at least `radius` meets a corner first. Such a corner is appended
 * as a segment of no length. A disc on the floor touches these just if it touches a wall. */
void add_contacts(segment_list *contacts, oarp_shape outline, double radius);

/* A box round the outlines and the robots' places, with room to turn, less the outlines' holes. */
oarp_shape shape_with_outside(arena *memory, oarp_shape outlines, const plan_request *request);
/* How far beyond its work and its places that floor reaches. */
double room_outside(const machine *robot);

/* Whether `*part` of `fits` is likely to be paper. If so, moves it to the enclosed part with the
 * most `pixels`, unless that is far smaller. `free` is a raster's; `fits` is `gap` within it. */
bool leave_paper(arena *memory, const region *free, const region *fits, double gap,
                 region_parts parts, const double *pixels, size_t *part);

typedef LIST(oarp_shape) shape_list;

/* Each outline with its holes. */
shape_list shape_polygons(arena *memory, oarp_shape shape);

/* The polygons whose entry in `chosen` equals `wanted`, as one shape. */
oarp_shape polygons_joined(arena *memory, const shape_list *polygons, const bool *chosen,
                           bool wanted);

/* Axes along the shape's longest edge, with the shape `margin` inside their first quadrant. */
axes shape_axes(oarp_shape shape, double margin);

#endif
