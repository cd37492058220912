/* How long the robot takes over one leg or one turn. drive.h times whole routes exactly. */
#ifndef OARP_CORE_MOTION_H
#define OARP_CORE_MOTION_H

#include "core/machine/leg.h"
#include "core/machine/machine.h"

/* Radians. A smaller change of heading is not a turn, and the robot does not stop for it. */
#define LEAST_TURN (0.25 * PI / 180)

/* Given room. A spin that is barely one would be a kink, which no robot can follow. */
static inline bool can_spin_by(const machine *robot, double turn) {
    static const double NO_TURN = 1e-5;
    return turn < NO_TURN || (machine_spins(robot) && turn > 2 * LEAST_TURN);
}

/* On the spot. A heading of NAN stands for any heading. */
static inline double turn_time(const machine *robot, double heading, double next) {
    return isnan(heading) || isnan(next) ? 0 : angle_between(heading, next) / robot->turn_rate;
}

static inline double top_speed(const machine *robot, double curvature, bool reverse) {
    double speed = reverse ? robot->reverse_speed : robot->max_speed;
    return fabs(curvature) * speed > robot->turn_rate ? robot->turn_rate / fabs(curvature) : speed;
}

/* A leg that is entered and left at these speeds, which are at most `top`. If it is too short to
 * change from one to the other, this adds the time that is lost on the faster leg beside it. */
static inline double run_time(const machine *robot, double length, double top, double entry,
                              double exit) {
    double push = 2 * robot->acceleration, slow = lesser(entry, exit), fast = greater(entry, exit);
    double peak = sqrt((push * length + entry * entry + exit * exit) / 2);
    peak = clamp(peak, fast, top);
    if (peak <= 0) return 0;
    double ramps = (2 * peak * peak - slow * slow - fast * fast) / push;
    return (2 * peak - slow - fast) / robot->acceleration + (length - ramps) / peak;
}

/* A leg, as its time depends on it. */
typedef struct {
    double spin; /* radians, before it; NAN for none */
    double length;
    double top, entry, exit; /* speeds */
} timed_leg;

/* Every time that the planner counts or prints is a sum of these. */
static inline double leg_seconds(const machine *robot, timed_leg leg) {
    double spinning = leg.spin >= LEAST_TURN ? leg.spin / robot->turn_rate : 0;
    return spinning + run_time(robot, leg.length, leg.top, leg.entry, leg.exit);
}

/* On a line, from rest to rest. */
static inline double leg_time(const machine *robot, double length) {
    return run_time(robot, length, robot->max_speed, 0, 0);
}

/* What one more pass adds to a sweep, beyond its length: slowing down, and a U-turn onto it. */
static inline double pass_overhead(const machine *robot) {
    double ramp = robot->max_speed / robot->acceleration;
    double stop = lesser(ramp, leg_time(robot, 8 * robot->tool.width) / 2);
    if (!robot->rolls) return stop + leg_time(robot, robot->tool.width) + PI / robot->turn_rate;
    double radius = usual_radius(robot), speed = top_speed(robot, 1 / radius, false);
    return stop * (1 - speed / robot->max_speed) + PI * radius / speed;
}

/* What each change of gear counts for, beyond its stop. Reversing sweeps nothing, and a driver
 * keeps it for where there is no room to turn forwards. */
static inline double gear_change_price(const machine *robot) {
    return machine_reverses(robot) ? pass_overhead(robot) / 2 : 0;
}

/* One leg's seconds within a route. A robot that rolls keeps its speed at both ends. */
static inline double seconds_on_route(const machine *robot, double length, double curvature,
                                      bool reverse) {
    double top = top_speed(robot, curvature, reverse), ends = robot->rolls ? top : 0;
    return leg_seconds(robot, (timed_leg){0, length, top, ends, ends});
}

#endif
