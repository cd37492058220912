/* Stripes divide a floor in two. The headland along the walls holds the turns, and the inner floor
 * may be crossed only in the stripes' direction. */
#ifndef OARP_CORE_HEADLAND_H
#define OARP_CORE_HEADLAND_H

#include "core/floor/region.h"
#include "core/floor/walls.h"
#include "core/machine/leg.h"

typedef struct {
    point direction;
    region pixels;
    wall_index edges;
    double margin; /* how far a place on the headland keeps from the inner floor */
    double extent; /* no line across it is longer */
} inner_floor;

/* The region must not be empty. */
inner_floor *inner_floor_create(arena *memory, const region *pixels, point direction,
                                double spacing);

bool runs_with_stripes(const inner_floor *inner, point direction);
bool inner_allows_line(const inner_floor *inner, point from, point to);
bool inner_allows_arc(const inner_floor *inner, const leg_shape *arc);

/* Where a line from a place first comes onto the headland, which may be at once. */
point gate_ahead(const inner_floor *inner, point at, point direction);
/* The nearer of the two gates along the stripes. With no inner floor, it is the place itself. */
point nearest_gate(const inner_floor *inner, point at);

#endif
