/* ArduPilot's and PX4's fences, as both ground stations save them. */
#ifndef OARP_API_MAP_VECTOR_FENCES_H
#define OARP_API_MAP_VECTOR_FENCES_H

#include "api/map/vector/sketch.h"

/* Says what the feature at hand is. */
void state_fence(sketch *drawn, bool inclusion);

/* A whole feature. `centre` is in longitude and latitude, and `radius` in metres. */
bool draw_fence_circle(sketch *drawn, bool inclusion, oarp_point centre, double radius);

bool refuse_fence_count(reading *in);

#endif
