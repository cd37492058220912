/* Routes as they are printed, and as oarp.h hands them out. */
#ifndef OARP_CORE_WAYPOINT_H
#define OARP_CORE_WAYPOINT_H

#include "oarp.h"

typedef oarp_leg plan_waypoint;
typedef oarp_route plan_route;

#endif
