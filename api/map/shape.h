/* Shapes that own their memory. */
#ifndef OARP_API_MAP_SHAPE_H
#define OARP_API_MAP_SHAPE_H

#include "api/buffer.h"
#include "oarp.h"

/* A shape as two flat arrays, which is also how it is stored. Starts as {0}. */
typedef struct {
    buffer rings;  /* a uint64_t each: twice the number of points, plus 1 for a hole */
    buffer points; /* oarp_point */
} flat_shape;

void flat_shape_add(flat_shape *flat, oarp_ring ring);
void flat_shape_free(flat_shape *flat);

/* Fails if out of memory, or if the arrays disagree. Release the shape with shape_free. */
bool shape_from_flat(const flat_shape *flat, oarp_shape *shape);

/* For shapes that were made under api/map/. An empty one is harmless. */
void shape_free(oarp_shape *shape);

/* Positive if the ring runs anticlockwise. */
double ring_signed_area(oarp_ring ring);

bool ring_contains(oarp_ring ring, oarp_point point);

#endif
