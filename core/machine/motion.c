#include "core/machine/motion.h"

/* Without a turn there is no stop, which saves the time lost to slowing down and speeding up. */
static double corner_time(const machine *robot, double heading, double next, double length) {
    if (isnan(heading) || isnan(next)) return 0;
    if (angle_between(heading, next) >= LEAST_TURN) return turn_time(robot, heading, next);
    return (length / robot->max_speed - leg_time(robot, length)) / 2;
}

double transit_time(const machine *robot, const point *corners, size_t count, double leaving,
                    double facing) {
    double seconds = 0, heading = leaving, length = 0;
    for (size_t i = 1; i < count; i++) {
        if (squared_distance(corners[i - 1], corners[i]) < SHORTEST_LEG * SHORTEST_LEG) continue;
        length = distance(corners[i - 1], corners[i]);
        double next = rough_heading(minus(corners[i], corners[i - 1]));
        seconds += corner_time(robot, heading, next, length) + leg_time(robot, length);
        heading = next;
    }
    return seconds + corner_time(robot, heading, reversed_heading(facing), length);
}
