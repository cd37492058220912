/* The ways to plan. */
#ifndef OARP_CORE_METHODS_H
#define OARP_CORE_METHODS_H

#include "core/partition/partition.h"
#include "core/search/workspace.h"

typedef struct {
    route_list routes;    /* with labelled legs, in order of robot and trip */
    partition_list wings; /* that the plan started from */
    bool out_of_range;    /* of every battery, for some floor */
    segment_list stripes; /* of a plan that has no wings, */
    point direction;      /* and their direction */
    size_t edge_passes;
} solution;

solution plan_by_ranks(workspace *job);
solution plan_refined(workspace *job);
solution plan_stripes(workspace *job);

/* By the request's method and pattern. The floor may be one zone of a plan. */
static inline solution plan_by_method(workspace *job) {
    if (job->request->method == METHOD_OARP) return plan_by_ranks(job);
    return job->request->sweep.pattern == PATTERN_STRIPES ? plan_stripes(job) : plan_refined(job);
}

#endif
