/* Splits tours among robots and battery trips, so that the last robot finishes soonest. */
#ifndef OARP_CORE_SPLIT_H
#define OARP_CORE_SPLIT_H

#include "core/fleet/trips.h"

typedef struct {
    size_t tries;
    uint64_t seed;
    bool keep_order;  /* of the legs, as when a plan is resumed */
    bool keep_robots; /* each drives the legs of its own tours, and only the trips are cut */
    one_way_items one_way;
    bool spares_water; /* for a search that will follow */
    bool may_fail;     /* a split over a battery leaves all work over, and is no error */
} split_options;

/* A copy in which the robots that had no start have one, near the middle of the tours. */
fleet fleet_with_starts(arena *memory, pose_router *router, const fleet *robots,
                        const route_list *tours);

/* The same for finished routes: such a robot starts where its route does, if it can dock there. */
fleet fleet_as_routed(arena *memory, pose_router *router, const fleet *robots,
                      const route_list *routes);

/* For robots that all have a start. */
split_terms split_terms_for(arena *memory, pose_router *router, const fleet *robots);

/* The tours' legs must be labelled. The routes come in order of robot, then of trip. Fails if no
 * battery allows any work. */
work_split split_tours(arena *memory, pose_router *router, const fleet *robots,
                       const route_list *tours, split_options options);

#endif
