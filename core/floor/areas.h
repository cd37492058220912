/* The parts of the floor that a request names: its area and its zones. */
#ifndef OARP_CORE_AREAS_H
#define OARP_CORE_AREAS_H

#include "core/floor/model.h"

/* An index of edges that a tool is tested against. `bounds` holds all that the tool sweeps. */
wall_index index_for_tool(arena *memory, const floor_model *floor, const segment_list *edges,
                          box bounds);

/* Adds a boundary, and narrows the floor's `area` to what lies within it. */
void lay_area(arena *memory, floor_model *floor, oarp_shape area);

region within_area(arena *memory, const floor_model *floor, oarp_shape area, const region *set);

/* The part of a set that is in any of the request's zones, or all of it if there are none. */
region within_zones(arena *memory, const floor_model *floor, const plan_request *request,
                    const region *set);

/* Round all that the request may want swept, in the map's axes. */
box wanted_bounds(const plan_request *request);

#endif
