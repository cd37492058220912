/* A robot: its body, its tool and its motion. In its own frame, x is ahead and y to the left, and
 * the origin is its turning centre. */
#ifndef OARP_CORE_MACHINE_H
#define OARP_CORE_MACHINE_H

#include "core/machine/body.h"
#include "core/machine/tool.h"

/* Metres. Rounding its ends would swing the heading of a tighter arc. */
#define LEAST_RADIUS 0.1

typedef struct {
    machine_body body;
    machine_tool tool;
    double max_speed, acceleration, turn_rate;
    bool rolls;            /* through arcs; else it stops at each corner */
    double turning_radius; /* above 0, no curve is tighter, and it never spins */
    double reverse_speed;  /* 0 if it cannot back up */
} machine;

static inline bool machine_spins(const machine *robot) { return robot->turning_radius == 0; }

/* Wherever it fits, it can face any way. So its ways are between places, and not between poses. */
static inline bool machine_turns_freely(const machine *robot) {
    return machine_spins(robot) && body_is_round(&robot->body);
}

/* Its routes are bare polylines, which sweep the same when they are driven the other way. */
static inline bool machine_is_plain(const machine *robot) {
    return machine_turns_freely(robot) && !robot->rolls && tool_is_square(&robot->tool);
}

/* Its tightest arc, if it rolls. */
static inline double least_radius(const machine *robot) {
    return greater(robot->turning_radius, LEAST_RADIUS);
}

/* The tightest arc that it can take at top speed. */
static inline double fastest_radius(const machine *robot) {
    return greater(robot->max_speed / robot->turn_rate, least_radius(robot));
}

/* The arc of a U-turn onto the next pass, or as near to that as it can steer, and no wider than
 * pays. */
static inline double usual_radius(const machine *robot) {
    if (!machine_spins(robot)) return least_radius(robot);
    return greater(lesser(0.49 * robot->tool.width, fastest_radius(robot)), LEAST_RADIUS);
}

#endif
