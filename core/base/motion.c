#include "core/base/motion.h"

bool odometer_drive(odometer *meter, point from, point to) {
    double length = distance(from, to);
    if (length < WAYPOINT_STEP / 2) return false;
    double heading = atan2(to.y - from.y, to.x - from.x);
    bool moving = meter->length > 0;
    meter->length += length;
    if (moving && angle_between(heading, meter->heading) < LEAST_TURN) {
        meter->run_length += length;
        return false;
    }
    meter->run_start = odometer_time(meter) + turn_time(meter->robot, meter->heading, heading);
    meter->run_length = length;
    meter->heading = heading;
    meter->turns += moving;
    return true;
}

double time_into_run(const oarp_robot *robot, double length, double part) {
    double rate = robot->acceleration, speed = robot->max_speed;
    double ramp = lesser(length / 2, speed * speed / (2 * rate));
    if (part <= ramp) return sqrt(2 * part / rate);
    if (part <= length - ramp) return sqrt(2 * ramp / rate) + (part - ramp) / speed;
    return leg_time(robot, length) - sqrt(2 * greater(length - part, 0) / rate);
}
