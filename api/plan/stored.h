/* Reads back the plans that we wrote. */
#ifndef OARP_API_PLAN_STORED_H
#define OARP_API_PLAN_STORED_H

#include "api/buffer.h"
#include "api/problem.h"

/* Our own bytes need none of the limits that a client's do. */
json_t *stored_parse(span bytes, problem *fault);

oarp_waypoint stored_waypoint(const json_t *waypoint);

/* A count or an index, such as a route's "robot". */
size_t stored_index(const json_t *object, const char *name);

const char *action_name(oarp_action action);

#endif
