/* The plan as JSON. */
#ifndef OARP_API_PLAN_WRITE_H
#define OARP_API_PLAN_WRITE_H

#include "api/buffer.h"
#include "api/map/frame.h"
#include "core/planner.h"

/* `warnings` is the whole list, the planner's own among them. */
bool plan_write(const oarp_plan *plan, const map_frame *frame, const json_t *warnings, buffer *out,
                problem *fault);

/* The same figures as the plan prints. */
json_t *summary_json(const oarp_plan *plan);

/* `timings` may be NULL, and `earth` for no longitudes and latitudes. Only with it can this fail.
 */
bool route_write(const oarp_route *route, const oarp_timing *timings, projection *earth,
                 buffer *out);

#endif
