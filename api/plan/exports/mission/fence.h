/* A geofence that follows the floor with few corners, and that the route never meets. */
#ifndef OARP_API_PLAN_EXPORTS_MISSION_FENCE_H
#define OARP_API_PLAN_EXPORTS_MISSION_FENCE_H

#include "api/plan/exports/writers.h"

/* One outline to stay in, then holes to stay out of, which may overlap. Release with shape_free. */
bool fence_make(const export_content *content, oarp_shape *fence, problem *fault);

#endif
