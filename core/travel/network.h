/* Builds what a router searches: the roadmap, and for a machine that needs it, the lattice. */
#ifndef OARP_CORE_NETWORK_H
#define OARP_CORE_NETWORK_H

#include "core/coverage/coverage.h"
#include "core/travel/router.h"

/* Chooses the router, and lays any lattice with its rows at `angle`, in the parts of the floor
 * where the request's robots are. Fails if the robot can turn round nowhere. */
void choose_router(arena *memory, roadmap *roads, const plan_request *request,
                   const sample_table *samples, double angle);

/* For a part of the same floor, with paths that keep to the headland, or cross the inner floor by
 * one of the `crossings`. */
const roadmap *network_on_headland(arena *memory, pose_router *whole, const floor_model *floor,
                                   const inner_floor *inner, const segment_list *crossings);

/* Takes the floor that the machine cannot get its tool to out of what is wanted, and counts it. */
tally leave_out_beyond_network(const roadmap *roads, coverage *swept);

/* Counts the wanted floor by the walls that the machine may or may not get its tool to. */
tally count_doubtful_floor(const roadmap *roads, coverage *swept);

#endif
