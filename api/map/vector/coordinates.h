/* The ways in which XML formats give points. Lists append oarp_point to `points`. */
#ifndef OARP_API_MAP_VECTOR_COORDINATES_H
#define OARP_API_MAP_VECTOR_COORDINATES_H

#include "api/map/reading.h"

/* "x,y[,z] x,y[,z] ..." */
bool read_tuples(reading *in, span text, buffer *points);

/* "x y [z] x y [z] ...". `dimension` is 0 if the file does not state it. */
bool read_number_list(reading *in, span text, size_t dimension, buffer *points);

/* From two attributes. */
bool read_place(reading *in, span latitude, span longitude, oarp_point *place);

#endif
