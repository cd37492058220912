/* Reads back the plans that we wrote. */
#ifndef OARP_API_PLAN_STORED_H
#define OARP_API_PLAN_STORED_H

#include "api/buffer.h"
#include "api/problem.h"
#include "core/base/host.h"

/* What is stored of a succeeded job. */
typedef struct {
    const json_t *request;
    span plan;
    span resume_state;     /* empty unless it resumed another */
    span batches;          /* of poses */
    const plan_host *host; /* limits the work on them; may be NULL */
} stored_job;

/* Our own bytes need none of the limits that a client's do. */
json_t *stored_parse(span bytes, problem *fault);

/* A plan up to the end of its routes. What follows is only drawn, and is often most of it. */
json_t *stored_parse_routes(span plan, problem *fault);

/* Without its zone. */
oarp_leg stored_waypoint(const json_t *waypoint);

typedef struct {
    oarp_route *items;
    size_t count;
    oarp_leg *waypoints; /* of all the routes */
    double *stays;       /* the seconds at the dock before each; 0 in a plan with no clock */
} stored_routes;

/* With a plan's `zones`, the waypoints get the zones of its request. Free the routes after a
 * failure too, which is for want of memory. */
bool stored_routes_read(const json_t *list, const json_t *zones, stored_routes *routes);
void stored_routes_free(stored_routes *routes);

/* A count or an index, such as a route's "robot". */
size_t stored_index(const json_t *object, const char *name);

const char *action_name(oarp_action action);

#endif
