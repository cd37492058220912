/* How long the robot takes. It stops at each corner and turns on the spot. */
#ifndef OARP_CORE_MOTION_H
#define OARP_CORE_MOTION_H

#include "core/base/geometry.h"
#include "core/machine/machine.h"

/* Radians. A smaller change of heading is not a turn, and the robot does not stop for it. */
#define LEAST_TURN (0.25 * PI / 180)

/* From rest to rest. */
static inline double leg_time(const machine *robot, double length) {
    double ramp = robot->max_speed / robot->acceleration;
    if (length >= robot->max_speed * ramp) return length / robot->max_speed + ramp;
    return 2 * sqrt(length / robot->acceleration);
}

/* A heading of NAN stands for any heading. */
static inline double turn_time(const machine *robot, double heading, double next) {
    return isnan(heading) || isnan(next) ? 0 : angle_between(heading, next) / robot->turn_rate;
}

/* What one more pass adds to a sweep, beyond its length: a stop, and a U-turn onto it. */
static inline double pass_overhead(const machine *robot) {
    double ramp = robot->max_speed / robot->acceleration;
    double stop = lesser(ramp, leg_time(robot, 8 * robot->tool.width) / 2);
    return stop + leg_time(robot, robot->tool.width) + PI / robot->turn_rate;
}

/* Times a drive exactly, leg by leg. */
typedef struct {
    const machine *robot;
    double heading; /* of the straight run under way; before the first, the robot's or NAN */
    double run_start, run_length;
    double length;
    size_t turns;
    double wobble; /* how far printing may turn the heading of the run under way */
    double doubt;  /* the seconds that printing may add to the drive */
} odometer;

static inline odometer odometer_start(const machine *robot, double heading) {
    return (odometer){.robot = robot, .heading = heading};
}

/* Returns whether the leg begins a new straight run. */
bool odometer_drive(odometer *meter, point from, point to);

/* The time at which the robot stands still at the end of its last leg. */
static inline double odometer_time(const odometer *meter) {
    return meter->run_start + leg_time(meter->robot, meter->run_length);
}

/* A bound on that time once the waypoints are rounded, which may bend a straight run. */
static inline double odometer_bound(const odometer *meter) {
    return odometer_time(meter) + meter->doubt;
}

/* The time to get `part` of the way along a straight run. */
double time_into_run(const machine *robot, double length, double part);

#endif
