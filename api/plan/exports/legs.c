#include "api/plan/exports/legs.h"

#include <stdlib.h>

#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "core/base/geometry.h"

/* Radians. Every stored plan was timed with no stop at a smaller kink. */
static const double LEAST_SPIN = 0.25 * PI / 180;

/* Seconds. Less comes of the rounding of printed times. */
static const double LEAST_WAIT = 0.01;

static course_leg read_shape(const json_t *before, const json_t *waypoint) {
    course_leg leg = {.from = point_from_json(before),
                      .to = stored_waypoint(waypoint),
                      .curvature = number_or(waypoint, "curvature", 0),
                      .reverse = json_is_true(json_object_get(waypoint, "reverse")),
                      .zone = (int)number_or(waypoint, "zone", NO_ZONE)};
    double chord = distance(leg.from, leg_end(&leg));
    double bend = 2 * asin(clamp(chord * leg.curvature / 2, -1, 1));
    leg.length = bend != 0 ? bend / leg.curvature : chord;
    leg.turn = leg.reverse ? -bend : bend;
    return leg;
}

/* A plan with no clock has its limits in its zones. */
static void set_timing(course_leg *leg, const json_t *waypoint, const json_t *zones) {
    leg->clock = number_or(waypoint, "clock", NAN);
    leg->after = json_object_get(waypoint, "after");
    const json_t *zone = leg->zone == NO_ZONE ? NULL : json_array_get(zones, (size_t)leg->zone);
    leg->limit = number_or(isnan(leg->clock) ? zone : waypoint, "max_speed", INFINITY);
}

static double wait_between(const course_leg *leg, const course_leg *next) {
    double wait = next->clock - leg->clock - (next->to.time - leg->to.time);
    return wait >= LEAST_WAIT ? wait : 0;
}

static void set_limits(course_leg *leg, const json_t *request, size_t robot) {
    leg->max_speed = leg->reverse
                         ? request_robot_number(request, "reverse_speed")
                         : json_number_value(request_robot_field(request, robot, "max_speed"));
    leg->max_speed = lesser(leg->max_speed, leg->limit);
    double turn_rate = request_robot_number(request, "turn_rate_deg") * PI / 180;
    leg->top_speed =
        leg->turn != 0 ? lesser(leg->max_speed, turn_rate / fabs(leg->curvature)) : leg->max_speed;
    leg->acceleration = request_robot_number(request, "acceleration");
}

static bool stops_between(const course_leg *leg, const course_leg *next) {
    return leg->reverse != next->reverse ||
           fabs(remainder(next->to.yaw - next->turn - leg->to.yaw, 2 * PI)) >= LEAST_SPIN;
}

static double speed_after(const course_leg *leg, double speed, double length) {
    return sqrt(speed * speed + 2 * leg->acceleration * length);
}

/* As fast as it can speed up from the last stop, and slow down for the next. */
static void set_speeds(course_leg *legs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        course_leg *leg = &legs[i];
        leg->stops = i == 0 || i + 1 == count || stops_between(leg, leg + 1);
        if (!leg->stops)
            leg->last_speed = lesser(lesser(leg->top_speed, leg[1].top_speed),
                                     speed_after(leg, leg[-1].last_speed, leg->length));
    }
    for (size_t i = count; i-- > 1;) {
        course_leg *leg = &legs[i];
        leg->first_speed = leg[-1].last_speed =
            lesser(leg[-1].last_speed, speed_after(leg, leg->last_speed, leg->length));
    }
}

course_leg *legs_read(const json_t *plan, const json_t *route, const json_t *request) {
    const json_t *waypoints = json_object_get(route, "waypoints");
    size_t count = json_array_size(waypoints);
    course_leg *legs = calloc(count + 1, sizeof *legs);
    if (!legs) return NULL;
    for (size_t i = 0; i < count; i++) {
        legs[i] =
            read_shape(json_array_get(waypoints, i ? i - 1 : 0), json_array_get(waypoints, i));
        set_timing(&legs[i], json_array_get(waypoints, i), json_object_get(plan, "zones"));
        set_limits(&legs[i], request, stored_index(route, "robot"));
        if (i > 0) legs[i - 1].wait = wait_between(&legs[i - 1], &legs[i]);
    }
    set_speeds(legs, count);
    return legs;
}

/* Seconds to drive the first `part` metres of the leg. */
static double time_into(const course_leg *leg, double part) {
    double first = leg->first_speed, last = leg->last_speed, rate = leg->acceleration;
    double peak =
        lesser(leg->top_speed, sqrt(rate * leg->length + (first * first + last * last) / 2));
    double rising = (peak * peak - first * first) / (2 * rate);
    double falling = (peak * peak - last * last) / (2 * rate);
    if (part <= rising) return (speed_after(leg, first, part) - first) / rate;
    double time = (peak - first) / rate + (lesser(part, leg->length - falling) - rising) / peak;
    return time + greater(peak - speed_after(leg, last, leg->length - part), 0) / rate;
}

oarp_leg leg_pose(const course_leg *leg, double share) {
    point chord = minus(leg_end(leg), leg->from);
    double reach = leg->turn != 0 ? sin(share * leg->turn / 2) / sin(leg->turn / 2) : share;
    axes turned = {leg->from, direction_at((share - 1) * leg->turn / 2)};
    point at = out_of_axes(turned, scaled(chord, reach));
    /* Counted back from the leg's end, so that a spin before it needs no timing. */
    double left = time_into(leg, leg->length) - time_into(leg, share * leg->length);
    return (oarp_leg){.x = at.x,
                      .y = at.y,
                      .yaw = leg->to.yaw - (1 - share) * leg->turn,
                      .time = leg->to.time - left,
                      .action = leg->to.action};
}
