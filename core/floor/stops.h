/* Starts, docks and ends that lie a little off the floor, as a dock in a scanned wall does.
 * With a footprint, so does one whose body lies across a wall. */
#ifndef OARP_CORE_STOPS_H
#define OARP_CORE_STOPS_H

#include "core/base/arena.h"
#include "core/base/notes.h"
#include "core/request/request.h"

/* The request's fleet, with each such stop moved to the nearest place where the robot fits. Fails,
 * naming that place, for one further off than FURTHEST_OFF_FLOOR. A stop in a keep-out, or with no
 * such place, is left for the floor's model to refuse. */
const fleet_robot *fleet_on_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                                  plan_notes *notes);

#endif
