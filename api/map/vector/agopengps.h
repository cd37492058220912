/* AgOpenGPS's Field.kml, which tells a field from its holes and its tracks only by their order. */
#ifndef OARP_API_MAP_VECTOR_AGOPENGPS_H
#define OARP_API_MAP_VECTOR_AGOPENGPS_H

#include "api/map/vector/sketch.h"

/* Starts as {0}. */
typedef struct {
    bool found;
    size_t ring;
    size_t steps;
} agopengps_field;

/* To be called for each feature of a KML file, before it ends. */
void agopengps_judge(agopengps_field *field, sketch *drawn);

#endif
