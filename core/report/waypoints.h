/* Routes as they are printed: in the map's axes, rounded and timed. */
#ifndef OARP_CORE_WAYPOINTS_H
#define OARP_CORE_WAYPOINTS_H

#include "core/tour/robots.h"

/* The waypoints are allocated from `output`, and all else from `scratch`. `yaw_before` is the one
 * in which the robot's last trip ended, in the map's axes, or NAN. */
oarp_route print_route(arena *output, arena *scratch, const floor_model *floor,
                       const machine *robot, const route *trip, double yaw_before);

#endif
