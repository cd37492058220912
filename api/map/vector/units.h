/* Degrees or metres, for a file that does not say. */
#ifndef OARP_API_MAP_VECTOR_UNITS_H
#define OARP_API_MAP_VECTOR_UNITS_H

#include "api/map/vector/sketch.h"

/* The system to read the sketch in: the caller's, the file's, or a guess, which warns. NULL after
 * a refusal. */
const char *choose_crs(const sketch *drawn);

/* The system of some rings whose file names none, when another file has named drawn->source. */
const char *crs_beside(const sketch *drawn, size_t first, size_t end);

/* Too small for a floor in metres, and within the range of longitude and latitude. */
bool looks_like_degrees(const sketch *drawn);
bool rings_look_like_degrees(const sketch *drawn, size_t first, size_t end);

bool in_range_of_degrees(extent box);

#endif
