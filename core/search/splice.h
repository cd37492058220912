/* Adds passes to finished routes, leaving the rest of them as they are. */
#ifndef OARP_CORE_SPLICE_H
#define OARP_CORE_SPLICE_H

#include "core/tour/robots.h"

/* Each pass becomes a detour from a corner near it, unless that would break a time limit. */
void splice_passes(arena *memory, pose_router *router, const fleet *robots,
                   const segment_list *passes, route_list *routes);

#endif
