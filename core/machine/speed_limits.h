/* The speed limits of a floor, and the parts into which they cut a leg. */
#ifndef OARP_CORE_SPEED_LIMITS_H
#define OARP_CORE_SPEED_LIMITS_H

#include "core/base/arena.h"
#include "core/machine/leg.h"

typedef struct {
    oarp_shape area;
    double max_speed;
} speed_limit;

typedef struct speed_map speed_map;

/* The limits are in the map's axes, and legs will be in `frame`. NULL if there are none. */
const speed_map *speed_map_build(arena *memory, const speed_limit *limits, size_t count,
                                 axes frame);

typedef struct {
    double to;        /* metres along the leg */
    double max_speed; /* the lowest limit there, or INFINITY */
} limited_part;

/* From `from` metres along the leg to where the limit changes, or the leg ends. */
limited_part limited_part_from(const speed_map *map, const leg_shape *leg, double from);

/* The seconds that the limits add to a leg at a steady `speed`. */
double delay_by_limits(const speed_map *map, const leg_shape *leg, double speed);

#endif
