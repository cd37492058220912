#include "core/machine/drive.h"

/* A leg, and how the robot gets onto it. */
typedef struct {
    leg_shape shape;
    double top;
    double kink;  /* the spin before it, or what is too small to be one */
    double entry; /* the greatest speed at its start, were there no other legs */
} step;

static step step_to(const machine *robot, const step *before, const corner *end) {
    step leg = {.shape = shape_to(end)};
    leg.top = top_speed(robot, end->curvature, end->reverse);
    if (end->zone.number) leg.top = lesser(leg.top, end->zone.max_speed);
    point was = before->shape.last_facing, facing = leg.shape.facing;
    leg.kink = fabs(heading_of((point){dot(was, facing), cross(was, facing)}));
    if (leg.kink < LEAST_TURN && end->reverse == before->shape.reverse)
        leg.entry = lesser(leg.top, before->top);
    return leg;
}

/* The greatest speed at the start of `next`, whose leg ends at `end`, that leaves room to brake. */
static double safe_speed(const machine *robot, step next, const corner *end, const corner *last) {
    double push = 2 * robot->acceleration, squared = next.entry * next.entry;
    for (double ahead = next.shape.length; push * ahead < squared; ahead += next.shape.length) {
        if (end == last) return sqrt(push * ahead);
        next = step_to(robot, &next, ++end);
        squared = lesser(squared, next.entry * next.entry + push * ahead);
    }
    return sqrt(squared);
}

/* How far rounding its ends may turn a leg. */
static double wobble(const leg_shape *leg) {
    return lesser(1.5 * WAYPOINT_STEP / (leg->length + NEGLIGIBLE), PI / 2);
}

static double doubt_between(const machine *robot, const step *before, const step *leg) {
    /* Other machines' waypoints have their exact yaw, so only an arc's start can turn. */
    double error = drives_polylines(robot) ? wobble(&before->shape) + wobble(&leg->shape)
                                           : 3 * WAYPOINT_STEP * fabs(leg->shape.curvature);
    double seconds = error / robot->turn_rate;
    if (leg->entry == 0 || leg->kink + error < LEAST_TURN) return seconds;
    return seconds + leg->entry / robot->acceleration + LEAST_TURN / robot->turn_rate;
}

static step first_step(const machine *robot, double yaw, const corner *end) {
    step before = {.shape = shape_to(end)};
    before.shape.last_facing = isnan(yaw) ? before.shape.facing : direction_at(yaw);
    return step_to(robot, &before, end);
}

drive drive_corners(const machine *robot, double yaw, const corner *corners, size_t count,
                    double *times) {
    drive total = {0};
    if (count < 2) return total;
    const corner *last = &corners[count - 1];
    step next = first_step(robot, yaw, &corners[1]);
    if (!isnan(yaw)) total.doubt = wobble(&next.shape) / robot->turn_rate;
    double speed = 0;
    for (const corner *end = &corners[1]; end <= last; end++) {
        step leg = next;
        double entry = speed;
        speed = 0;
        if (end < last) {
            next = step_to(robot, &leg, end + 1);
            speed = lesser(safe_speed(robot, next, end + 1, last),
                           sqrt(entry * entry + 2 * robot->acceleration * leg.shape.length));
            total.turns += next.entry == 0;
            total.doubt += doubt_between(robot, &leg, &next);
        }
        total.seconds +=
            leg_seconds(robot, (timed_leg){leg.kink, leg.shape.length, leg.top, entry, speed});
        total.length += leg.shape.length;
        if (times) times[end - corners] = total.seconds;
    }
    return total;
}

double last_leg_bound(const machine *robot, double yaw, const corner *corners, size_t count) {
    /* The leg changes speeds within the braking distance, and those depend on as much again. */
    double reach = pow(greater(robot->max_speed, robot->reverse_speed), 2) / robot->acceleration;
    size_t first = count - 2;
    for (; first > 0 && reach > 0; first--)
        reach -= distance(corners[first - 1].at, corners[first].at);
    if (first > 0) yaw = NAN;
    return drive_bound(drive_corners(robot, yaw, corners + first, count - first, NULL)) -
           drive_bound(drive_corners(robot, yaw, corners + first, count - first - 1, NULL));
}

/* A robot that need not turn onto a leg need not stop before it either. */
double transit_time(const machine *robot, const point *corners, size_t count, double leaving,
                    double arriving) {
    timed_leg leg = {.top = robot->max_speed};
    double seconds = 0, heading = leaving;
    for (size_t i = 1; i <= count; i++) {
        double length = i < count ? distance(corners[i - 1], corners[i]) : 0;
        if (i < count && length < SHORTEST_LEG) continue;
        double next = i < count ? rough_heading(minus(corners[i], corners[i - 1])) : arriving;
        double spin = angle_between(heading, next);
        leg.exit = spin < LEAST_TURN && leg.length > 0
                       ? lesser(leg.top, sqrt(robot->acceleration * leg.length))
                       : 0;
        seconds += leg_seconds(robot, leg);
        leg = (timed_leg){
            spin, length, leg.top,
            spin < LEAST_TURN ? lesser(leg.top, sqrt(robot->acceleration * length)) : 0, 0};
        heading = next;
    }
    return seconds + leg_seconds(robot, leg);
}
