/* What the service needs of the library beyond oarp.h. */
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

/* The shapes given from now on were checked when their job was accepted. They need no search for
 * overlaps, which is slow for large ones, and none for polygons that lie far from the map. */
void request_trust_shapes(oarp_request *request);

/* For benchmarks. */
void request_skip_stages(oarp_request *request, unsigned stages);

#endif
