#include "core/machine/motion.h"

/* The most that a stop can add after a straight run. */
static double stop_time(const machine *robot, double length) {
    return lesser(robot->max_speed / robot->acceleration, leg_time(robot, length));
}

bool odometer_drive(odometer *meter, point from, point to) {
    double length = distance(from, to);
    if (length < WAYPOINT_STEP / 2) return false;
    double heading = atan2(to.y - from.y, to.x - from.x);
    bool moving = meter->length > 0;
    meter->length += length;
    double wobble = asin(lesser(sqrt(2) * WAYPOINT_STEP / length, 1));
    meter->doubt += 2 * wobble / meter->robot->turn_rate;
    double change = angle_between(heading, meter->heading);
    if (moving && change < LEAST_TURN) {
        /* It may come to stop both before this leg and after it. */
        if (change + wobble + meter->wobble >= LEAST_TURN)
            meter->doubt +=
                stop_time(meter->robot, meter->run_length) + stop_time(meter->robot, length);
        meter->run_length += length;
        return false;
    }
    meter->wobble = wobble;
    meter->run_start = odometer_time(meter) + turn_time(meter->robot, meter->heading, heading);
    meter->run_length = length;
    meter->heading = heading;
    meter->turns += moving;
    return true;
}

double time_into_run(const machine *robot, double length, double part) {
    double rate = robot->acceleration, speed = robot->max_speed;
    double ramp = lesser(length / 2, speed * speed / (2 * rate));
    if (part <= ramp) return sqrt(2 * part / rate);
    if (part <= length - ramp) return sqrt(2 * ramp / rate) + (part - ramp) / speed;
    return leg_time(robot, length) - sqrt(2 * greater(length - part, 0) / rate);
}
