/* A robot: its body, its tool and its motion. In its own frame, x is ahead and y to the left. */
#ifndef OARP_CORE_MACHINE_H
#define OARP_CORE_MACHINE_H

#include "oarp.h"

typedef struct {
    double clearance;
} machine_body;

typedef struct {
    double width;
} machine_tool;

typedef struct {
    machine_body body;
    machine_tool tool;
    double max_speed, acceleration, turn_rate;
} machine;

/* The round robot with a square tool, which turns on the spot. */
static inline machine round_machine(oarp_robot robot) {
    return (machine){{robot.clearance},
                     {robot.tool_width},
                     robot.max_speed,
                     robot.acceleration,
                     robot.turn_rate};
}

#endif
