/* Places and parts of a route, by the distance along it. */
#ifndef OARP_CORE_MEASURED_ROUTE_H
#define OARP_CORE_MEASURED_ROUTE_H

#include "core/machine/route.h"

typedef struct {
    const corner *corners; /* at least two */
    size_t count;
    double *metres; /* to each */
    double length;
} measured_route;

measured_route measure_route(arena *memory, const route *trip);

/* The pose in which the route goes on from there, or at its end, in which it arrives. */
pose pose_along(const measured_route *path, double metres);

/* The same place, or a corner so near that a leg must not be cut there. */
double place_to_cut(const measured_route *path, double metres);

/* Appends the part between two distances to a list that ends where it begins. */
void append_part(const measured_route *path, interval part, corner_list *to);

#endif
