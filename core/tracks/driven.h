/* What robots have done of a plan, and what they have left of it. */
#ifndef OARP_CORE_DRIVEN_H
#define OARP_CORE_DRIVEN_H

#include "core/request/request.h"
#include "core/tracks/track.h"

typedef struct {
    const oarp_route *routes;
    size_t route_count;
    machine_tool tool;
} given_plan;

typedef struct {
    LIST(swept_leg) swept;
    number_list seconds; /* that a track took for each of those legs, or 0 */
    LIST(oarp_route) remaining;
} driven_work;

driven_work driven_nothing(arena *memory);
void add_swept(driven_work *work, swept_leg leg, double seconds);

/* Between two shares of its length. */
swept_leg swept_part(const swept_leg *whole, interval shares);

/* Adds what was swept up to the waypoint that each route has reached, and leaves the rest. */
void drive_to_waypoints(driven_work *work, const given_plan *plan, const size_t *reached);

/* Adds what the tracks swept, one for each route. Where they followed the plan, its own legs are
 * added too, as assumed. The stretches that they did not follow are left. */
void drive_tracks(driven_work *work, const given_plan *plan, const track *tracks);

#endif
