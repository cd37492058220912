#include "core/floor/model.h"

#include <stdio.h>

bool floor_sees(const floor_model *floor, point from, point to) {
    double skipped = lesser(4 * WAYPOINT_STEP, distance(from, to));
    segment leg = {stepped(from, direction_to(from, to), skipped), to};
    return walls_clear(&(floor->without_stations ? floor->without_stations : floor)->walls, leg,
                       WAYPOINT_STEP);
}

/* Keeps the gaps whose middle is in, or else out of, `side`. Each shrinks by `margin` at a wall. */
static void keep_gaps(segment line, const region *side, bool inside, double margin,
                      interval_list *gaps) {
    point direction = direction_to(line.from, line.to);
    double length = distance(line.from, line.to);
    size_t kept = 0;
    for (size_t i = 0; i < gaps->count; i++) {
        interval gap = gaps->items[i];
        if (gap.from > 0) gap.from += margin;
        if (gap.to < length) gap.to -= margin;
        point middle = stepped(line.from, direction, (gap.from + gap.to) / 2);
        if (gap.from < gap.to && region_holds(side, middle) == inside) gaps->items[kept++] = gap;
    }
    gaps->count = kept;
}

void floor_drivable_parts(const floor_model *floor, segment line, interval_list *parts) {
    walls_gaps(&floor->contacts, line, PROBE_DISC, floor_radius(floor), parts);
    keep_gaps(line, &floor->free, true, TOUCHING / 2, parts);
}

/* The path of the tool's middle. */
static segment tool_path(const floor_model *floor, segment leg) {
    point facing = direction_to(leg.from, leg.to);
    return (segment){tool_middle(&floor->robot.tool, leg.from, facing),
                     tool_middle(&floor->robot.tool, leg.to, facing)};
}

static double tool_side(const floor_model *floor) {
    return greater(floor->robot.tool.width, floor->robot.tool.length);
}

void floor_workable_parts(const floor_model *floor, segment leg, interval_list *parts) {
    /* Rounding a short leg's ends turns its tool a little, so the margin grows with the tool. */
    double width = tool_side(floor);
    leg = tool_path(floor, leg);
    double margin =
        2 * WAYPOINT_STEP * (1 + width / greater(distance(leg.from, leg.to), width / 4));
    walls_gaps(&floor->tool_off_edges, leg, PROBE_SQUARE, width / 2 + margin, parts);
    keep_gaps(leg, &floor->tool_off, false, 0, parts);
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++)
        if (parts->items[i].to - parts->items[i].from >= width / 4 ||
            parts->items[i].to - parts->items[i].from >= distance(leg.from, leg.to))
            parts->items[kept++] = parts->items[i];
    parts->count = kept;
}

stop_name name_of_stop(const plan_request *request, const fleet_robot *robot, const char *field) {
    stop_name name;
    if (request->fleet_size > 1)
        snprintf(name.text, sizeof name.text, "fleet[%td].%s", robot - request->fleet, field);
    else
        snprintf(name.text, sizeof name.text, "%s", field);
    return name;
}

void floor_refuse(arena *memory, const floor_model *floor, oarp_status status, stop_name name,
                  point at) {
    point in_map = out_of_axes(floor->frame, at);
    double solid_width = 2 * floor->robot.tool_bar.half_width,
           clearance = floor->robot.body.clearance;
    if (shape_holds(floor->stations, in_map))
        fail(memory, status, FACTS(name.text, &in_map, {0}),
             "%s (%.3f, %.3f) is in a dock's station, and the robot has no straight way between it "
             "and the floor; "
             "check the dock's yaw and size, or give the robot a reverse_speed",
             name.text, in_map.x, in_map.y);
    if (!region_holds(&floor->free, at))
        fail(memory, status, FACTS(name.text, &in_map, {0}),
             "%s (%.3f, %.3f) is not on free floor; move it out of walls, obstacles and keep-outs, "
             "and check that it is in the map's frame",
             name.text, in_map.x, in_map.y);
    if (has_tool_bar(&floor->robot))
        fail(memory, status, FACTS(name.text, &in_map, {"solid_width", solid_width}),
             "%s (%.3f, %.3f) has no way to the floor for a robot whose tool is solid over %g m; "
             "move it into the open, or raise robot.tool_overhang if the tool may pass over "
             "obstacles",
             name.text, in_map.x, in_map.y, solid_width);
    fail(memory, status, FACTS(name.text, &in_map, {"clearance", clearance}),
         "%s (%.3f, %.3f) has no way to the floor for a robot with a clearance of %g m; move it "
         "into the open, or lower robot.clearance",
         name.text, in_map.x, in_map.y, clearance);
}
