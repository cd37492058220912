/* A pattern proposes the work, and says how much of it may be moved. It does no more: the order,
 * the split among robots and trips, and the improvement are the same for all. */
#ifndef OARP_CORE_PATTERN_H
#define OARP_CORE_PATTERN_H

#include "core/passes/edges.h"
#include "core/patterns/layout.h"
#include "core/problem/workspace.h"

typedef struct {
    chain_set passes;
    edge_loops loops;
    segment_list detours; /* passes that are added once the rest is in order */
    tour_options order;
    const roadmap *headland; /* unless NULL, the roadmap that its links keep to */
    prices price;            /* at which the passes were chosen */
    const layout *layout;
} proposal;

/* What a search may change. */
typedef enum { MOVE_NOTHING, MOVE_LINKS, MOVE_ALL } freedom;

/* Where the tool is on, besides the stripes and the loops. */
typedef enum {
    TOOL_ON_PASSES,    /* on the proposed passes only */
    TOOL_ON_NEW_FLOOR, /* on every leg that sweeps any */
    TOOL_SPARED        /* on legs that are largely new floor, to avoid overdosing */
} tool_use;

typedef struct {
    /* Works out what its proposals share, and returns how many it has: 0 if it does not suit. */
    size_t (*prepare)(workspace *space, const void **shared);
    proposal (*propose)(arena *memory, workspace *space, const void *shared, size_t variant);
    freedom moves;
    tool_use tool;
    bool keeps_order; /* of an earlier plan, which needs little more work */
} pattern;

extern const pattern RANKS;          /* the paper's method */
extern const pattern STRIPES;        /* in one direction, with the turns on a headland */
extern const pattern BACK_AND_FORTH; /* from wall to wall of a rectangle, or of a vast floor */
extern const pattern FRAMED;         /* the same, inside loops along the walls */
extern const pattern LANES;          /* fitted to the paper's ranks, for a search to improve */
extern const pattern RESUMED;        /* what an earlier plan left */

/* What the stages have made of the proposals. */
typedef struct {
    route_list routes; /* with labelled legs, in order of robot and trip */
    const layout *layout;
    bool out_of_range; /* some floor is beyond every battery's range */
    bool out_of_time;  /* some work did not fit before the deadline */
} solution;

/* The patterns that may suit a task, the simplest first. The list ends with NULL. */
const pattern *const *patterns_for(const workspace *space);

static inline proposal empty_proposal(arena *memory) {
    return (proposal){chains_create(memory),
                      {chains_create(memory), chains_create(memory), 0},
                      .detours.memory = memory};
}

static inline bool stripes_alternate(const workspace *space) {
    const sweep_settings *sweep = &space->task->sweep;
    return sweep->pattern == PATTERN_STRIPES && sweep->alternates &&
           space->request->method == METHOD_REFINED;
}

/* Lays `depth` loops along the walls, as the request wants them driven, and sweeps them. */
edge_loops lay_asked_loops(arena *memory, workspace *space, size_t depth);

#endif
