/* Think of the tool as lines across the route. One whose middle is within half a width of an area
 * lies wholly within one width of it, and every line that touches the area is of that kind. So the
 * tool may be on wherever all its lines are, and that leaves nothing unswept. */
#include "core/coverage/idling.h"

#include "core/floor/walls.h"

/* In tools: an arc is tested in pieces of about this length. */
static const double ARC_PIECE = 0.25;

typedef struct {
    const floor_model *floor;
    const work_boundary *boundary;
    double half_length; /* from the tool's middle to its first and its last line */
    double near;        /* how far from the boundary the middle of a line may be */
    double close; /* with its middle so near, all of the tool is within a width; may be negative */
    interval_list far, away;
    corner_list legs;
} idler;

/* Replaces `parts` with those of the line that lie more than `gap` outside the boundary. */
static void find_beyond(const work_boundary *boundary, segment line, double gap,
                        interval_list *parts) {
    walls_gaps(&boundary->edges, line, PROBE_DISC, gap, parts);
    point direction = direction_to(line.from, line.to);
    size_t kept = 0;
    for (const interval *part = parts->items; part < parts->items + parts->count; part++)
        if (!region_holds(&boundary->pixels,
                          stepped(line.from, direction, (part->from + part->to) / 2)))
            parts->items[kept++] = *part;
    parts->count = kept;
}

static bool is_within(const work_boundary *boundary, point at, double gap) {
    return gap > 0 && (region_holds(&boundary->pixels, at) ||
                       !walls_clear(&boundary->edges, (segment){at, at}, gap));
}

static bool may_work_at(const idler *work, point at, point facing) {
    point middle = stepped(at, facing, work->floor->robot.tool.offset);
    bool lines_are_near = true;
    for (int line = -1; line <= 1; line++)
        lines_are_near &= is_within(work->boundary,
                                    stepped(middle, facing, line * work->half_length), work->near);
    return lines_are_near || is_within(work->boundary, middle, work->close);
}

/* The tool goes off a little early, and on a little late, rather than leave a very short part. */
static void add_idle_part(idler *work, const corner *end, interval part) {
    point from = end[-1].at;
    double length = distance(from, end->at);
    double done = distance(from, LAST(&work->legs).at);
    part.from = lesser(part.from, length - SHORTEST_PART);
    part.to = greater(part.to, part.from + SHORTEST_PART);
    corner swept = *end;
    swept.at = between(from, end->at, part.from / length);
    if (part.from >= done + SHORTEST_PART)
        append_corner(&work->legs, swept);
    else if (done > 0)
        work->legs.count--; /* it runs on from the idle part before */
    bool to_end = part.to > length - SHORTEST_PART;

    PUSH(&work->legs, (corner){.at = to_end ? end->at : between(from, end->at, part.to / length)});
}

static void add_line(idler *work, const corner *end) {
    point ahead = direction_to(end[-1].at, end->at);
    point offset = scaled(ahead, work->floor->robot.tool.offset);
    segment path = {plus(end[-1].at, offset), plus(end->at, offset)};
    double half = work->half_length;
    find_beyond(work->boundary,
                (segment){stepped(path.from, ahead, -half), stepped(path.to, ahead, half)},
                work->near, &work->far);
    work->away.count = 0;
    if (work->close > 0 && work->far.count > 0)
        find_beyond(work->boundary, path, work->close, &work->away);
    else
        PUSH(&work->away, (interval){0, distance(path.from, path.to)});
    for (const interval *far = work->far.items; far < work->far.items + work->far.count; far++) {
        for (size_t i = 0; i < work->away.count; i++) {
            interval part = {greater(far->from - 2 * half, work->away.items[i].from),
                             lesser(far->to, work->away.items[i].to)};
            if (part.to - part.from > WAYPOINT_STEP) add_idle_part(work, end, part);
        }
    }
    append_corner(&work->legs, *end);
}

/* Outside the map a turn is driven with the tool off, however near the outline it stays. */
static bool turns_outside(const idler *work, const leg_shape *arc) {
    leg_shape half = shape_part(arc, 0, 0.5);
    return work->floor->drives_outside && work->boundary == work->floor->boundaries &&
           !region_holds(&work->boundary->pixels,
                         stepped(half.to, half.last_facing, work->floor->robot.tool.offset));
}

static void add_arc(idler *work, const corner *end) {
    const machine_tool *tool = &work->floor->robot.tool;
    leg_shape arc = shape_to(end);
    double travel = arc.length + fabs(arc.turn * tool->offset); /* of the tool, at most */
    int pieces = (int)greater(
        lesser(ceil(travel / (ARC_PIECE * tool->width)), arc.length / SHORTEST_PART), 1);
    bool is_outside = turns_outside(work, &arc);
    for (int i = 0; i < pieces; i++) {
        leg_shape piece = shape_part(&arc, (double)i / pieces, (i + 1.0) / pieces);
        leg_shape half = shape_part(&piece, 0, 0.5);
        corner next = *end;
        next.at = piece.to;
        if (is_outside || !may_work_at(work, piece.from, piece.facing) ||
            !may_work_at(work, half.to, half.last_facing) ||
            !may_work_at(work, piece.to, piece.last_facing))
            next.kind = LEG_TRANSIT;
        work->legs.count -= i > 0 && LAST(&work->legs).kind == next.kind;
        PUSH(&work->legs, next);
    }
}

static corner_list idle_beyond(arena *memory, const floor_model *floor,
                               const work_boundary *boundary, const corner_list *corners) {
    const machine_tool *tool = &floor->robot.tool;
    double half_length = tool->is_round ? 0 : tool->length / 2;
    idler work = {floor,
                  boundary,
                  half_length,
                  tool->width / 2,
                  tool->width - hypot(half_length, tool->width / 2),
                  {.memory = memory},
                  {.memory = memory},
                  {.memory = memory}};
    for (size_t i = 0; i < corners->count; i++) {
        const corner *end = &corners->items[i];
        if (i == 0 || !leg_sweeps(end->kind) || end->reverse)
            PUSH(&work.legs, *end);
        else if (end->curvature == 0)
            add_line(&work, end);
        else
            add_arc(&work, end);
    }
    return work.legs;
}

corner_list idle_outside_area(arena *memory, const floor_model *floor, const corner_list *corners) {
    corner_list legs = {.memory = memory};
    for (size_t i = 0; i < corners->count; i++) PUSH(&legs, corners->items[i]);
    for (size_t i = 0; i < floor->boundary_count; i++)
        legs = idle_beyond(memory, floor, &floor->boundaries[i], &legs);
    return legs;
}
