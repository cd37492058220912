/* How long the robot takes over one leg or one turn. drive.h times whole routes exactly. */
#ifndef OARP_CORE_MOTION_H
#define OARP_CORE_MOTION_H

#include "core/machine/leg.h"
#include "core/machine/machine.h"

/* Radians. A smaller change of heading is not a turn, and the robot does not stop for it. */
#define LEAST_TURN (0.25 * PI / 180)

/* On a line, from rest to rest. */
static inline double leg_time(const machine *robot, double length) {
    double ramp = robot->max_speed / robot->acceleration;
    if (length >= robot->max_speed * ramp) return length / robot->max_speed + ramp;
    return 2 * sqrt(length / robot->acceleration);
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

/* What one more pass adds to a sweep, beyond its length: slowing down, and a U-turn onto it. */
static inline double pass_overhead(const machine *robot) {
    double ramp = robot->max_speed / robot->acceleration;
    double stop = lesser(ramp, leg_time(robot, 8 * robot->tool.width) / 2);
    if (!robot->rolls) return stop + leg_time(robot, robot->tool.width) + PI / robot->turn_rate;
    double radius = usual_radius(robot), speed = top_speed(robot, 1 / radius, false);
    return stop * (1 - speed / robot->max_speed) + PI * radius / speed;
}

/* Seconds to drive through `corners`, with the turns off one heading and onto the reverse of
 * another. */
double transit_time(const machine *robot, const point *corners, size_t count, double leaving,
                    double facing);

#endif
