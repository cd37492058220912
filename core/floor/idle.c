/* Think of the tool as lines across the route. A line whose middle is within half a width of an
 * area lies wholly within one width of it, and every line that touches the area is of that kind. So
 * the tool may be on wherever all its lines are. It may also be on with its middle very close. */
#include "core/floor/idle.h"

#include "core/floor/fit.h"

/* From the tool's middle to its first and its last line. */
static double half_length(const machine_tool *tool) {
    return tool->is_round ? 0 : tool->length / 2;
}

/* With its middle so close, all of the tool is within a width. It is negative for a long tool. */
static double close_enough(const machine_tool *tool) {
    return tool->width - hypot(half_length(tool), tool->width / 2);
}

/* Replaces `parts` with those of the line that lie more than `gap` outside the boundary. */
static void find_beyond(const work_boundary *boundary, segment line, double gap,
                        interval_list *parts) {
    walls_gaps(&boundary->edges, line, PROBE_DISC, gap, parts);
    point direction = direction_to(line.from, line.to);
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++) {
        interval part = parts->items[i];
        if (!region_holds(&boundary->pixels,
                          stepped(line.from, direction, (part.from + part.to) / 2)))
            parts->items[kept++] = part;
    }
    parts->count = kept;
}

/* `path` is that of the tool's middle. */
static void add_idle_parts(const work_boundary *boundary, const machine_tool *tool, segment path,
                           idle_parts *idle) {
    point ahead = direction_to(path.from, path.to);
    double half = half_length(tool);
    find_beyond(boundary,
                (segment){stepped(path.from, ahead, -half), stepped(path.to, ahead, half)},
                tool->width / 2, &idle->far);
    if (idle->far.count == 0) return;
    idle->away.count = 0;
    if (close_enough(tool) > 0)
        find_beyond(boundary, path, close_enough(tool), &idle->away);
    else
        PUSH(&idle->away, (interval){0, distance(path.from, path.to)});
    for (size_t i = 0; i < idle->far.count; i++) {
        for (size_t k = 0; k < idle->away.count; k++) {
            interval part = {greater(idle->far.items[i].from - 2 * half, idle->away.items[k].from),
                             lesser(idle->far.items[i].to, idle->away.items[k].to)};
            if (part.to - part.from > WAYPOINT_STEP) PUSH(&idle->parts, part);
        }
    }
}

static int by_start(const void *a, const void *b) {
    double first = ((const interval *)a)->from, second = ((const interval *)b)->from;
    return (first > second) - (first < second);
}

/* The tool goes off a little early, and on a little late, rather than leave a very short part. */
static void widen_parts(interval_list *parts, double length) {
    SORT(parts, by_start);
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++) {
        interval part = parts->items[i];
        part.from = lesser(part.from, length - SHORTEST_PART);
        part.to = greater(part.to, part.from + SHORTEST_PART);
        if (part.from < SHORTEST_PART) part.from = 0;
        if (part.to > length - SHORTEST_PART) part.to = length;
        if (kept > 0 && part.from < parts->items[kept - 1].to + SHORTEST_PART)
            part = interval_hull(part, parts->items[--kept]);
        parts->items[kept++] = part;
    }
    parts->count = kept;
}

static void add_tool_off_parts(const floor_model *floor, segment line, idle_parts *idle) {
    floor_workable_parts(floor, line, &idle->far);
    PUSH(&idle->far, (interval){distance(line.from, line.to), 0});
    double from = 0;
    for (size_t i = 0; i < idle->far.count; from = idle->far.items[i++].to)
        if (idle->far.items[i].from > from + NEGLIGIBLE)
            PUSH(&idle->parts, (interval){from, idle->far.items[i].from});
}

void find_idle_parts(const floor_model *floor, segment line, idle_parts *idle) {
    const machine_tool *tool = &floor->robot.tool;
    point facing = direction_to(line.from, line.to);
    segment path = {tool_middle(tool, line.from, facing), tool_middle(tool, line.to, facing)};
    idle->parts.count = 0;
    if (floor->has_tool_off) add_tool_off_parts(floor, line, idle);
    for (size_t i = 0; i < floor->boundary_count; i++)
        add_idle_parts(&floor->boundaries[i], tool, path, idle);
    widen_parts(&idle->parts, distance(line.from, line.to));
}

static bool is_within(const work_boundary *boundary, point at, double gap) {
    return gap > 0 && (region_holds(&boundary->pixels, at) ||
                       !walls_clear(&boundary->edges, (segment){at, at}, gap));
}

static bool may_work_at(const floor_model *floor, point at, point facing) {
    const machine_tool *tool = &floor->robot.tool;
    point middle = tool_middle(tool, at, facing);
    for (size_t i = 0; i < floor->boundary_count; i++) {
        if (is_within(&floor->boundaries[i], middle, close_enough(tool))) continue;
        for (int line = -1; line <= 1; line++)
            if (!is_within(&floor->boundaries[i], stepped(middle, facing, line * half_length(tool)),
                           tool->width / 2))
                return false;
    }
    return true;
}

static bool arc_avoids_tool_off(const floor_model *floor, const leg_shape *arc) {
    const machine_body *tool = &floor->tool_outline;
    double gap = tool->clearance + 2 * WAYPOINT_STEP;
    leg_shape still = line_shape(arc->from, arc->from, arc->facing, false);
    return !region_holds(&floor->tool_off,
                         tool_middle(&floor->robot.tool, arc->from, arc->facing)) &&
           body_clears(&floor->tool_off_edges, tool, &still, gap) &&
           body_clears(&floor->tool_off_edges, tool, arc, gap);
}

bool arc_is_workable(const floor_model *floor, const leg_shape *arc) {
    if (floor->has_tool_off && !arc_avoids_tool_off(floor, arc)) return false;
    if (floor->boundary_count == 0) return true;
    leg_shape half = shape_part(arc, 0, 0.5);
    /* Outside the map a turn is driven with the tool off, however near the outline it stays. */
    if (floor->drives_outside &&
        !region_holds(&floor->boundaries[0].pixels,
                      tool_middle(&floor->robot.tool, half.to, half.last_facing)))
        return false;
    return may_work_at(floor, arc->from, arc->facing) &&
           may_work_at(floor, half.to, half.last_facing) &&
           may_work_at(floor, arc->to, arc->last_facing);
}
