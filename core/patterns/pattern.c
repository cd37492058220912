#include "core/patterns/pattern.h"

#include "core/floor/size.h"
#include "core/passes/remaining.h"

const pattern *const *patterns_for(const workspace *space) {
    static const pattern *const PAPER[] = {&RANKS, NULL}, *const STRIPED[] = {&STRIPES, NULL};
    static const pattern *const VAST[] = {&BACK_AND_FORTH, &FRAMED, NULL};
    static const pattern *const FRESH[] = {&BACK_AND_FORTH, &FRAMED, &LANES, NULL};
    static const pattern *const BEGUN[] = {&BACK_AND_FORTH, &FRAMED, &RESUMED, NULL};
    const sweep_settings *sweep = &space->task->sweep;
    if (space->request->method == METHOD_OARP) return PAPER;
    if (sweep->pattern == PATTERN_STRIPES) return STRIPED;
    if (floor_is_vast(space->floor)) return VAST;
    /* Edge loops cannot be told from an earlier plan's other legs, so they start afresh. */
    return sweep->edge_passes == 0 && remaining_suits(space->floor, &space->earlier, sweep) ? BEGUN
                                                                                            : FRESH;
}

edge_loops lay_asked_loops(arena *memory, workspace *space, size_t depth) {
    /* In base prices. A loop that is asked for goes into all but the dearest nooks, unless the
     * request is content with less floor. */
    static const double EDGE_PRICE = 10, EDGE_PRICE_IF_SPARING = 4;
    /* In spacings. However slowly a machine turns, a wall so long is worth its corner. */
    static const double SHORTEST_WALL = 2;
    double asked = space->task->sweep.coverage;
    double price =
        (asked > 0 && asked < 0.99 ? EDGE_PRICE_IF_SPARING : EDGE_PRICE) * base_price(space->floor);
    edge_options options = {depth, edge_direction_of(space->request) == EDGES_CLOCKWISE,
                            greater(price, price_of_pass(space->floor, SHORTEST_WALL))};
    return lay_edge_loops(memory, &space->router, &space->swept, options);
}
