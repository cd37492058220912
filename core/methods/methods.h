/* The ways to plan. */
#ifndef OARP_CORE_METHODS_H
#define OARP_CORE_METHODS_H

#include "core/partition/partition.h"
#include "core/search/workspace.h"

typedef struct {
    route_list routes;    /* with labelled legs, in order of robot and trip */
    partition_list wings; /* that the plan started from */
    bool out_of_range;    /* of every battery, for some floor */
} solution;

solution plan_by_ranks(workspace *job);
solution plan_refined(workspace *job);

#endif
