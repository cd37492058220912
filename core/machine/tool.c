#include "core/machine/tool.h"

machine_body outline_of_tool(const machine_tool *tool) {
    double front = tool->offset + tool->length / 2, back = tool->offset - tool->length / 2;
    double half = tool->width / 2;
    double left = tool->side_offset + half, right = tool->side_offset - half;
    if (tool->is_round) return body_around(&(point){tool->offset, tool->side_offset}, 1, half);
    return body_around((point[]){{front, left}, {back, left}, {back, right}, {front, right}}, 4, 0);
}

static tool_blades blade_of_disc(const machine_tool *tool, point centre) {
    point middle = {tool->offset, tool->side_offset}, outwards = direction_to(centre, middle);
    double half = tool->width / 2;
    segment blade = {stepped(middle, outwards, -lesser(half, distance(centre, middle))),
                     stepped(middle, outwards, half)};
    return (tool_blades){{blade}, 1};
}

tool_blades blades_on_curve(const machine_tool *tool, double radius) {
    if (tool->is_round) return blade_of_disc(tool, (point){0, radius});
    double front = tool->offset + tool->length / 2, back = tool->offset - tool->length / 2;
    double middle = tool->side_offset,
           beside = radius - middle; /* from there to the curve's centre */
    double half = tool->width / 2, inner = copysign(half, beside);
    point nearest = {clamp(0, back, front), middle + clamp(beside, -half, half)};
    double far_end = tool->offset < 0 ? back : front;
    return (tool_blades){
        {{nearest, {far_end, middle - inner}}, {nearest, {far_end, middle + inner}}},
        fabs(beside) < half - tool->length / 2 ? 2 : 1};
}
