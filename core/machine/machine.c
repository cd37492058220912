#include "core/machine/machine.h"

machine_body tool_bar_of(const machine_body *body, const machine_tool *tool) {
    double half = tool->width / 2 - tool->overhang;
    const point corners[] = {
        {tool->offset, tool->side_offset + half}, {tool->offset, tool->side_offset - half}, {0, 0}};
    bool is_shielded = distance_to_body(body, corners[0]) <= body->clearance + NEGLIGIBLE &&
                       distance_to_body(body, corners[1]) <= body->clearance + NEGLIGIBLE;
    if (is_shielded || half <= LEAST_CLEARANCE) return (machine_body){0};
    return body_around(corners, 3, 0);
}

solid_list solids_of(const machine *robot) {
    if (machine_is_round(robot)) return (solid_list){{round_body(machine_half_width(robot))}, 1};
    return (solid_list){{robot->body, robot->tool_bar}, has_tool_bar(robot) ? 2 : 1};
}

/* Of the corners no further ahead than `front`. */
static double swing_behind(const machine *robot, double radius, double front) {
    solid_list solids = solids_of(robot);
    double widest = 0;
    for (const machine_body *solid = solids.items; solid < solids.items + solids.count; solid++) {
        for (size_t i = 0; i < solid->corner_count; i++) {
            point outer = {lesser(solid->corners[i].x, front), fabs(solid->corners[i].y)};
            widest =
                greater(widest, distance(outer, (point){0, -radius}) - radius + solid->clearance);
        }
    }
    return greater(widest - machine_half_width(robot), 0);
}

double swing_out(const machine *robot, double radius) {
    return swing_behind(robot, radius, INFINITY);
}

double tail_swing(const machine *robot, double radius) { return swing_behind(robot, radius, 0); }
