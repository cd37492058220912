#ifndef OARP_CORE_MAP_STRIPES_H
#define OARP_CORE_MAP_STRIPES_H

#include <stdbool.h>

#include "oarp.h"

/* How a map's file wants one of its work areas to be striped, where a request does not say. */
typedef struct {
    oarp_shape area; /* before obstacles are taken out */
    bool has_angle, has_edge_passes;
    double angle; /* anticlockwise from x */
    size_t edge_passes;
} map_stripes;

#endif
