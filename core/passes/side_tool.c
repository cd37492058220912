#include "core/passes/side_tool.h"

#include "core/tour/chains.h"
#include "core/travel/router.h"

/* The passes that put the tool on `path`, as far as the robot fits there. Returns their length. */
static double passes_beside(pose_router *router, segment path, segment_list *passes) {
    const floor_model *floor = router->roads->floor;
    point ahead = direction_to(path.from, path.to),
          aside = scaled(left_of(ahead), -floor->robot.tool.side_offset);
    segment line = {plus(path.from, aside), plus(path.to, aside)};
    interval_list parts = {.memory = passes->memory};
    floor_drivable_parts(floor, line, &parts);
    double length = 0;
    for (const interval *part = parts.items; part < parts.items + parts.count; part++) {
        segment pass = {stepped(line.from, ahead, part->from), stepped(line.from, ahead, part->to)};
        if (part->to - part->from < floor->spacing / 8 ||
            trim_pass(router, &pass, true) == NO_REGION)
            continue;
        PUSH(passes, pass);
        length += distance(pass.from, pass.to);
    }
    return length;
}

/* Beside a wall, the body may fit only on the other side of the tool. The pass is then turned
 * round. */
static void add_moved_pass(arena *memory, pose_router *router, const corner *end,
                           chain_set *moved) {
    arena *scratch = arena_open(memory);
    segment_list ahead = {.memory = scratch}, back = {.memory = scratch};
    double kept = passes_beside(router, (segment){end[-1].at, end->at}, &ahead);
    bool turns_round = 2 * kept < distance(end[-1].at, end->at) &&
                       2 * kept < passes_beside(router, (segment){end->at, end[-1].at}, &back);
    const segment_list *passes = turns_round ? &back : &ahead;
    for (size_t i = 0; i < passes->count; i++) {
        chain_add_pass(moved, passes->items[i]);
        LAST(&moved->corners).kind = end->kind;
    }
    arena_close(scratch);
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
    for (size_t i = 0; i < straight.starts.count; i++)
        add_moved_pass(memory, router, &straight.corners.items[straight.starts.items[i] + 1],
                       &moved);
    return moved;
}
