/* The part of a robot that sweeps. */
#ifndef OARP_CORE_TOOL_H
#define OARP_CORE_TOOL_H

#include "core/machine/body.h"

typedef struct {
    double width, length; /* a round tool is as long as it is wide */
    double offset;        /* of its middle, ahead of the turning centre */
    double side_offset;   /* and to its left */
    bool is_round;
    double overhang; /* at each tip, which may pass over obstacles; the rest is solid */
} machine_tool;

static inline machine_tool square_tool(double width) {
    return (machine_tool){.width = width, .length = width};
}

/* Then it sweeps the same when a leg is driven the other way. */
static inline bool tool_is_centred(const machine_tool *tool) {
    return tool->offset == 0 && tool->side_offset == 0;
}

/* Where its middle is, for a robot that stands at a place and faces this way. */
static inline point tool_middle(const machine_tool *tool, point at, point facing) {
    return out_of_axes((axes){at, facing}, (point){tool->offset, tool->side_offset});
}

/* Square, and centred on the turning centre. */
static inline bool tool_is_square(const machine_tool *tool) {
    return tool->length == tool->width && tool_is_centred(tool) && !tool->is_round;
}

/* A square or a disc keeps its shape. */
static inline machine_tool tool_narrowed(machine_tool tool, double width) {
    if (tool.length == tool.width) tool.length = width;
    tool.width = width;
    return tool;
}

/* The tool's outline, to be tested against edges as a body is. */
machine_body outline_of_tool(const machine_tool *tool);

/* A line across the tool, in the robot's frame, from its point nearest to a curve's centre to its
 * furthest. A curve sweeps only what that line passes over, and the tool at both ends. */
typedef struct {
    segment lines[2]; /* a tool that reaches past the centre also swings backwards there */
    size_t count;
} tool_blades;

/* `radius` is negative for a curve to the right. */
tool_blades blades_on_curve(const machine_tool *tool, double radius);

#endif
