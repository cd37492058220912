#include "core/passes/side_tool.h"

#include "core/tour/chains.h"
#include "core/travel/router.h"

/* What no longer fits beside a wall is left to the loops along it. */
static void add_moved_pass(pose_router *router, const corner *end, interval_list *parts,
                           chain_set *moved) {
    const floor_model *floor = router->roads->floor;
    point ahead = direction_to(end[-1].at, end->at),
          aside = scaled(left_of(ahead), -floor->robot.tool.side_offset);
    segment line = {plus(end[-1].at, aside), plus(end->at, aside)};
    floor_drivable_parts(floor, line, parts);
    for (const interval *part = parts->items; part < parts->items + parts->count; part++) {
        segment pass = {stepped(line.from, ahead, part->from), stepped(line.from, ahead, part->to)};
        if (part->to - part->from < floor->spacing / 8 ||
            trim_pass(router, &pass, true) == NO_REGION)
            continue;
        chain_add_pass(moved, pass);
        LAST(&moved->corners).kind = end->kind;
    }
}

chain_set passes_for_side_tool(arena *memory, pose_router *router, const chain_set *passes,
                               tour_options options) {
    chain_set straight = chains_create(memory), moved = chains_create(memory);
    for (size_t i = 0; i < passes->starts.count; i++) {
        const corner *first = &passes->corners.items[passes->starts.items[i]],
                     *last = &passes->corners.items[chain_end(passes, i) - 1];
        chain_add_legs(last == first + 1 && last->curvature == 0 ? &straight : &moved, first, last);
    }
    if (options.one_way != ONE_WAY_ALL)
        straight = chains_as_toured(memory, router, &straight, options);
    interval_list parts = {.memory = memory};
    for (size_t i = 0; i < straight.starts.count; i++)
        add_moved_pass(router, &straight.corners.items[straight.starts.items[i] + 1], &parts,
                       &moved);
    return moved;
}
