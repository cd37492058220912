#include "core/machine/drive.h"

/* A leg, or the part of it that has one speed limit, and how the robot gets onto it. */
typedef struct {
    const corner *end;
    leg_shape shape; /* of the whole leg */
    double from, to; /* metres along it */
    double top;
    double kink;  /* the spin before it, or what is too small to be one */
    double entry; /* the greatest speed at its start, were there no other legs */
} step;

static bool ends_leg(const step *part) { return part->to >= part->shape.length; }

static void limit_step(const machine *robot, step *part) {
    limited_part limited = limited_part_from(robot->limits, &part->shape, part->from);
    part->to = limited.to;
    part->top =
        lesser(top_speed(robot, part->end->curvature, part->end->reverse), limited.max_speed);
    if (part->end->max_speed > 0) part->top = lesser(part->top, part->end->max_speed);
}

static step step_after(const machine *robot, const step *before) {
    step next = {before->end, before->shape, .from = before->to};
    if (ends_leg(before)) {
        next = (step){before->end + 1, .shape = shape_to(before->end + 1)};
        point was = before->shape.last_facing, facing = next.shape.facing;
        next.kink = fabs(heading_of((point){dot(was, facing), cross(was, facing)}));
    }
    limit_step(robot, &next);
    if (next.kink < LEAST_TURN && next.shape.reverse == before->shape.reverse)
        next.entry = lesser(next.top, before->top);
    return next;
}

/* The greatest speed at the start of `next` that leaves room to brake. */
static double safe_speed(const machine *robot, step next, const corner *last) {
    double push = 2 * robot->acceleration, squared = next.entry * next.entry;
    for (double ahead = next.to - next.from; push * ahead < squared; ahead += next.to - next.from) {
        if (next.end == last && ends_leg(&next)) return sqrt(push * ahead);
        next = step_after(robot, &next);
        squared = lesser(squared, next.entry * next.entry + push * ahead);
    }
    return sqrt(squared);
}

/* How far rounding its ends may turn a leg. */
static double wobble(const leg_shape *leg) {
    return lesser(1.5 * WAYPOINT_STEP / (leg->length + NEGLIGIBLE), PI / 2);
}

static double doubt_between(const machine *robot, const step *before, const step *leg) {
    /* No part is printed that is very short, so the slower one may grow. */
    if (leg->from > 0) return 2 * SHORTEST_PART * fabs(1 / leg->top - 1 / before->top);
    /* Other machines' waypoints have their exact yaw, so only an arc's start can turn. */
    double error = drives_polylines(robot) ? wobble(&before->shape) + wobble(&leg->shape)
                                           : 3 * WAYPOINT_STEP * fabs(leg->shape.curvature);
    double seconds = error / robot->turn_rate;
    if (leg->entry == 0 || leg->kink + error < LEAST_TURN) return seconds;
    return seconds + leg->entry / robot->acceleration + LEAST_TURN / robot->turn_rate;
}

static step first_step(const machine *robot, double yaw, const corner *start) {
    point facing = isnan(yaw) ? shape_to(start + 1).facing : direction_at(yaw);
    return step_after(robot, &(step){start, .shape.last_facing = facing});
}

drive drive_corners(const machine *robot, double yaw, const corner *corners, size_t count,
                    double *times) {
    drive total = {0};
    if (count < 2) return total;
    const corner *last = &corners[count - 1];
    step next = first_step(robot, yaw, corners);
    if (!isnan(yaw)) total.doubt = wobble(&next.shape) / robot->turn_rate;
    double speed = 0;
    for (bool goes_on = true; goes_on;) {
        step part = next;
        double entry = speed, length = part.to - part.from;
        speed = 0;
        goes_on = part.end < last || !ends_leg(&part);
        if (goes_on) {
            next = step_after(robot, &part);
            speed = lesser(safe_speed(robot, next, last),
                           sqrt(entry * entry + 2 * robot->acceleration * length));
            total.turns += next.entry == 0;
            total.doubt += doubt_between(robot, &part, &next);
        }
        total.seconds += leg_seconds(robot, (timed_leg){part.kink, length, part.top, entry, speed});
        total.length += length;
        if (times) times[part.end - corners] = total.seconds;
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
