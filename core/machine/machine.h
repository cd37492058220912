/* A robot: its body, its tool and its motion. In its own frame, x is ahead and y to the left, and
 * the origin is its turning centre. */
#ifndef OARP_CORE_MACHINE_H
#define OARP_CORE_MACHINE_H

#include "core/machine/body.h"
#include "core/machine/speed_limits.h"
#include "core/machine/tool.h"

/* Metres. Rounding its ends would swing the heading of a tighter arc. */
#define LEAST_RADIUS 0.1

/* Metres: the least that is driven in one gear. */
#define SHORTEST_RUN 0.02

typedef struct {
    machine_body body;
    /* The solid part of the tool, joined to the turning centre. It needs no clearance. It has no
     * corners if the body and its clearance shield it. */
    machine_body tool_bar;
    machine_tool tool;
    double max_speed, acceleration, turn_rate;
    bool rolls;            /* through arcs; else it stops at each corner */
    double turning_radius; /* above 0, no curve is tighter, and it never spins */
    double reverse_speed;  /* 0 if it cannot back up */
    bool reverses_only_at_docks;
    const speed_map *limits; /* of the floor that it drives on; NULL for none */
} machine;

/* What `tool_bar` is for a machine with this body and this tool. */
machine_body tool_bar_of(const machine_body *body, const machine_tool *tool);

static inline bool has_tool_bar(const machine *robot) { return robot->tool_bar.corner_count > 0; }

/* Whether a disc stands for the machine. A bar through the turning centre passes over the same
 * ground as a disc does, but for the ends of a route. */
static inline bool machine_is_round(const machine *robot) {
    return body_is_round(&robot->body) && (!has_tool_bar(robot) || tool_is_centred(&robot->tool));
}

/* Of the body with its clearance, or of the solid tool if that is wider. */
static inline double machine_half_width(const machine *robot) {
    return greater(robot->body.half_width, robot->tool_bar.half_width);
}

/* From the turning centre to the furthest corner of a machine that is not round. */
static inline double machine_reach(const machine *robot) {
    return machine_is_round(robot) ? 0 : greater(robot->body.reach, robot->tool_bar.reach);
}

/* Of the circle that the machine needs for a spin. */
static inline double spin_radius(const machine *robot) {
    return greater(robot->body.reach + robot->body.clearance, robot->tool_bar.reach);
}

/* The convex shapes that a planner keeps off the walls. */
typedef struct {
    machine_body items[2];
    size_t count;
} solid_list;

solid_list solids_of(const machine *robot);

/* How much further out than its side the machine swings in a turn of this radius. */
double swing_out(const machine *robot, double radius);

/* The same for what lies behind the turning centre. */
double tail_swing(const machine *robot, double radius);

/* Also on its way from one pass to the next. */
static inline bool machine_reverses(const machine *robot) {
    return robot->reverse_speed > 0 && !robot->reverses_only_at_docks;
}

static inline bool machine_spins(const machine *robot) { return robot->turning_radius == 0; }

/* Wherever it fits, it can face any way. So its paths are between places, and not between poses. */
static inline bool machine_turns_freely(const machine *robot) {
    return machine_spins(robot) && machine_is_round(robot);
}

/* Its routes are bare polylines, which sweep the same when they are driven the other way. */
static inline bool drives_polylines(const machine *robot) {
    return machine_turns_freely(robot) && !robot->rolls && tool_is_square(&robot->tool);
}

/* Its tightest arc, if it rolls. */
static inline double least_radius(const machine *robot) {
    return greater(robot->turning_radius, LEAST_RADIUS);
}

/* The tightest arc that it can take at top speed, or 0 if it takes none. */
static inline double fastest_radius(const machine *robot) {
    if (!robot->rolls) return 0;
    return greater(robot->max_speed / robot->turn_rate, least_radius(robot));
}

/* The arc of a U-turn onto the next pass, or as near to that as it can steer, and no wider than
 * pays. It is 0 for a machine that only spins. */
static inline double usual_radius(const machine *robot) {
    if (!robot->rolls) return 0;
    if (!machine_spins(robot)) return least_radius(robot);
    return greater(lesser(0.49 * robot->tool.width, fastest_radius(robot)), LEAST_RADIUS);
}

/* The band along a wall that a long body gets into only by easing towards it. */
static inline double easing_margin(const machine *robot) {
    return machine_is_round(robot) ? 0 : swing_out(robot, usual_radius(robot));
}

#endif
