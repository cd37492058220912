#include "core/machine/tool.h"

machine_body outline_of_tool(const machine_tool *tool) {
    double front = tool->offset + tool->length / 2, back = tool->offset - tool->length / 2;
    double half = tool->width / 2;
    if (tool->is_round) return body_around(&(point){tool->offset, 0}, 1, half);
    return body_around((point[]){{front, half}, {back, half}, {back, -half}, {front, -half}}, 4, 0);
}

static tool_blades blade_of_disc(const machine_tool *tool, point centre) {
    point middle = {tool->offset, 0}, outwards = direction_to(centre, middle);
    double half = tool->width / 2;
    segment blade = {stepped(middle, outwards, -lesser(half, distance(centre, middle))),
                     stepped(middle, outwards, half)};
    return (tool_blades){{blade}, 1};
}

tool_blades blades_on_curve(const machine_tool *tool, double radius) {
    if (tool->is_round) return blade_of_disc(tool, (point){0, radius});
    double front = tool->offset + tool->length / 2, back = tool->offset - tool->length / 2;
    double half = tool->width / 2, inner = copysign(half, radius);
    point nearest = {clamp(0, back, front), clamp(radius, -half, half)};
    double far_end = tool->offset < 0 ? back : front;
    return (tool_blades){{{nearest, {far_end, -inner}}, {nearest, {far_end, inner}}},
                         fabs(radius) < half - tool->length / 2 ? 2 : 1};
}
