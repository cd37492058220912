#include "core/coverage/idling.h"

/* In tools: an arc is tested in pieces of about this length. */
static const double ARC_PIECE = 0.25;

static void add_line(const floor_model *floor, const corner *end, idle_parts *idle,
                     corner_list *to) {
    segment line = {end[-1].at, end->at};
    double length = distance(line.from, line.to);
    find_idle_parts(floor, line, idle);
    for (size_t i = 0; i < idle->parts.count; i++) {
        interval part = idle->parts.items[i];
        corner swept = *end;
        swept.at = between(line.from, line.to, part.from / length);
        append_corner(to, swept);
        PUSH(to, (corner){.at = part.to < length ? between(line.from, line.to, part.to / length)
                                                 : line.to});
    }
    append_corner(to, *end);
}

static void add_arc(const floor_model *floor, const corner *end, corner_list *to) {
    const machine_tool *tool = &floor->robot.tool;
    leg_shape arc = shape_to(end);
    double travel = arc.length + fabs(arc.turn * tool->offset); /* of the tool, at most */
    int pieces = (int)greater(
        lesser(ceil(travel / (ARC_PIECE * tool->width)), arc.length / SHORTEST_PART), 1);
    for (int i = 0; i < pieces; i++) {
        leg_shape piece = shape_part(&arc, (double)i / pieces, (i + 1.0) / pieces);
        corner next = *end;
        next.at = piece.to;
        if (!arc_is_near_area(floor, &piece)) next.kind = LEG_TRANSIT;
        to->count -= i > 0 && LAST(to).kind == next.kind;
        PUSH(to, next);
    }
}

corner_list idle_outside_area(arena *memory, const floor_model *floor, const corner_list *corners) {
    corner_list legs = {.memory = memory};
    idle_parts idle = idle_parts_create(memory);
    for (size_t i = 0; i < corners->count; i++) {
        const corner *end = &corners->items[i];
        if (!floor->has_area || i == 0 || !leg_sweeps(end->kind) || end->reverse)
            PUSH(&legs, *end);
        else if (end->curvature == 0)
            add_line(floor, end, &idle, &legs);
        else
            add_arc(floor, end, &legs);
    }
    return legs;
}
