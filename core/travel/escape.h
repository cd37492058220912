/* A way out of a place that is too tight for the ramps onto the lattice, such as the middle of a
 * close turn, where a resumed job may begin. */
#ifndef OARP_CORE_ESCAPE_H
#define OARP_CORE_ESCAPE_H

#include "core/travel/router.h"

/* Appends docking legs from the pose to one that the robot can set out from, or returns false. */
bool find_escape(pose_router *router, pose from, corner_list *legs);

#endif
