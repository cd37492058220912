/* Turns an oarp_request into the plain data that the planner reads. */
#ifndef OARP_CORE_RESOLVED_H
#define OARP_CORE_RESOLVED_H

#include "core/planner.h"

/* A request with its defaults filled in. It borrows from the oarp_request. */
typedef struct {
    plan_request request;
    plan_host host;
    struct block *blocks;
} resolved_request;

/* Checks the floor, and that the settings agree. On failure there is nothing to free. */
bool request_resolve(const oarp_floor *floor, const oarp_request *given, resolved_request *resolved,
                     oarp_error *error);
void resolved_request_free(resolved_request *resolved);

#endif
