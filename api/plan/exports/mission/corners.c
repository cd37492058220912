#include "api/plan/exports/mission/corners.h"

#include <stdlib.h>

#include "api/request/robots.h"
#include "core/base/geometry.h"

/* Seconds that ArduPilot's limits on jerk and snap add to a change of speed. */
static const double RAMP_TIME = 0.5;

/* The rounded corners may miss the route by these shares of the clearance and of the tool's width,
 * and always by the centimetre to which MAVLink rounds a place. */
static const double CLEARANCE_SHARE = 0.15, TOOL_SHARE = 0.05, LEAST_TOLERANCE = 0.01;

/* Radians. The rest is for that rounding. */
static const double MOST_TURN = (CORNER_MOST_DEGREES - 4) * PI / 180;

/* So many more corners than speed allows are tried on a bend before it is cut in two. */
enum { EXTRA_CORNERS = 2 };

/* Of one bend. It is several full circles, and keeps the search short on a long spiral. */
enum { MOST_POINTS = 256 };

typedef struct {
    const course_point *points; /* close together on arcs */
    double *along;              /* metres from the start to each */
    double tolerance;
    buffer chosen; /* of course_point */
} corner_maker;

/* Points `first` to `last`, in equal steps with a corner after each but the last. At a stop the
 * step is halved, which makes its leg a tangent: a rover sets out the way that it faces. */
typedef struct {
    const corner_maker *maker;
    size_t first, last, corners;
    double origin, step; /* corner k is at origin + k * step, counted from 1 */
} bend;

/* The shortest leg on which the autopilot reaches this speed. */
static double run_up(const course_leg *leg, double speed) {
    return speed * (speed / leg->acceleration + RAMP_TIME);
}

/* Whether the vehicle has something to do there. The last point is a stop. */
static bool is_needed(const course_point *at) {
    const course_point *next = at + 1;
    return course_stops_at(at) || course_wait(at) > 0 ||
           (at->at.action == OARP_COVER) != (next->at.action == OARP_COVER) ||
           at->leg->max_speed != next->leg->max_speed;
}

static point position(const course_point *at) { return position_at(at->at); }
static point halfway(point a, point b) { return scaled(plus(a, b), 0.5); }

static double turn_between(point in, point out) {
    return fabs(atan2(cross(in, out), dot(in, out)));
}

static bend bend_of(const corner_maker *maker, size_t first, size_t last, size_t corners) {
    double before = course_stops_at(&maker->points[first]) ? 0.5 : 0;
    double after = course_stops_at(&maker->points[last]) ? 0.5 : 0;
    double length = maker->along[last] - maker->along[first];
    double step = length / fmax(1, (double)corners + 1 - before - after);
    return (bend){maker, first, last, corners, maker->along[first] - before * step, step};
}

/* The point that ends the chord on which the route is after so many steps. */
static size_t point_after(const bend *part, double steps) {
    size_t low = part->first + 1, high = part->last;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (part->maker->along[middle] < part->origin + steps * part->step)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static point route_at(const bend *part, double steps) {
    size_t end = point_after(part, steps);
    const double *along = &part->maker->along[end];
    point to = position(&part->maker->points[end]), from = position(&part->maker->points[end - 1]);
    double back = (*along - part->origin - steps * part->step) / fmax(*along - along[-1], 1e-9);
    return plus(to, scaled(minus(from, to), back));
}

/* A rounded corner is a parabola, so a corner lies twice as far out as the route does. */
static point corner_at(const bend *part, size_t k) {
    if (k == 0) return position(&part->maker->points[part->first]);
    if (k > part->corners) return position(&part->maker->points[part->last]);
    point chord = halfway(route_at(part, (double)k - 0.5), route_at(part, (double)k + 0.5));
    return minus(scaled(route_at(part, (double)k), 2), chord);
}

/* How far to the side of the rounded corners a place lies that is so many steps along. */
static double miss_at(const bend *part, double steps, point place) {
    size_t k = part->corners ? (size_t)clamp(round(steps), 1, (double)part->corners) : 0;
    point corner = corner_at(part, k), in = k ? minus(corner, corner_at(part, k - 1)) : (point){0};
    point out = minus(corner_at(part, k + 1), corner), way = out;
    if (k) {
        double share = clamp(steps - (double)k + 0.5, 0, 1), rest = 1 - share;
        in = scaled(in, part->step / fmax(hypot(in.x, in.y), 1e-9));
        out = scaled(out, part->step / fmax(hypot(out.x, out.y), 1e-9));
        corner = plus(corner, minus(scaled(out, share * share / 2), scaled(in, rest * rest / 2)));
        way = plus(scaled(in, rest), scaled(out, share));
    }
    return fabs(cross(way, minus(place, corner))) / fmax(hypot(way.x, way.y), 1e-9);
}

/* At an end, the corner takes as much again from the leg beyond it. */
static bool ends_fit(const bend *part) {
    const course_point *points = part->maker->points;
    point first = corner_at(part, 0), last = corner_at(part, part->corners + 1);
    double turn = fmax(turn_between(minus(position(&points[part->first + 1]), first),
                                    minus(corner_at(part, 1), first)),
                       turn_between(minus(last, position(&points[part->last - 1])),
                                    minus(last, corner_at(part, part->corners))));
    return turn <= MOST_TURN / 2;
}

static bool fits(const bend *part) {
    const corner_maker *maker = part->maker;
    for (size_t k = 1; k <= part->corners; k++) {
        point corner = corner_at(part, k);
        double middle = (double)k + 0.5;
        if (turn_between(minus(corner, corner_at(part, k - 1)),
                         minus(corner_at(part, k + 1), corner)) > MOST_TURN ||
            miss_at(part, middle, route_at(part, middle)) > maker->tolerance)
            return false;
    }
    for (size_t i = part->first + 1; i < part->last; i++)
        if (miss_at(part, (maker->along[i] - part->origin) / part->step,
                    position(&maker->points[i])) > maker->tolerance)
            return false;
    return ends_fit(part);
}

static void add_corners(corner_maker *maker, const bend *part) {
    for (size_t k = 1; k <= part->corners; k++) {
        const course_point *next = &maker->points[point_after(part, (double)k)];
        course_point added = {
            .at = next->at, .waypoint = next[-1].waypoint, .step = k, .leg = next->leg};
        point corner = corner_at(part, k);
        added.at.x = corner.x;
        added.at.y = corner.y;
        buffer_append(&maker->chosen, &added, sizeof added);
    }
    buffer_append(&maker->chosen, &maker->points[part->last], sizeof *maker->points);
}

/* The most corners that do not slow the rover below the plan's speed. */
static size_t corners_for_speed(const corner_maker *maker, size_t first, size_t last) {
    double steps = 0;
    for (size_t i = first + 1; i <= last; i++) {
        const course_leg *leg = maker->points[i].leg;
        steps += (maker->along[i] - maker->along[i - 1]) / run_up(leg, leg->top_speed);
    }
    return (size_t)fmax(0, round(steps) - 1);
}

/* Adds the corners of the longest bend from `first` that it finds to fit, and returns its end. */
static size_t add_bend(corner_maker *maker, size_t first, size_t last) {
    if (last > first + MOST_POINTS) last = first + MOST_POINTS;
    for (; last > first + 1; last = first + (last - first) * 2 / 3) {
        size_t least = corners_for_speed(maker, first, last);
        for (size_t corners = least; corners <= least + least / 2 + EXTRA_CORNERS; corners++) {
            bend part = bend_of(maker, first, last, corners);
            if (!fits(&part)) continue;
            add_corners(maker, &part);
            return last;
        }
    }
    buffer_append(&maker->chosen, &maker->points[last], sizeof *maker->points);
    return last;
}

static bool is_long_line(const course_leg *leg) {
    return leg->turn == 0 && leg->length >= run_up(leg, leg->max_speed);
}

static void choose(corner_maker *maker, size_t count) {
    const course_point *points = maker->points;
    for (size_t i = 1; i < count; i++)
        maker->along[i] =
            maker->along[i - 1] + distance(position(&points[i - 1]), position(&points[i]));
    buffer_append(&maker->chosen, points, sizeof *points);
    for (size_t first = 0, last = 1; last < count; last++)
        if (is_needed(&points[last]) || is_long_line(points[last].leg) ||
            is_long_line(points[last + 1].leg))
            while (first < last) first = add_bend(maker, first, last);
}

/* Whether the autopilot's corner keeps near the waypoint. */
static bool is_gentle(const course_point *at, point before, point after, double tolerance) {
    point in = minus(position(at), before), out = minus(after, position(at));
    double shorter = fmin(hypot(in.x, in.y), hypot(out.x, out.y)), turn = turn_between(in, out);
    double cut = fmin(shorter, run_up(at->leg, at->leg->max_speed)) * sin(turn / 2) / 4;
    return turn <= MOST_TURN && cut <= tolerance;
}

/* A slight bend beside a long line needs only one of its ends. */
static bool is_needless(point before, const course_point *from, const course_point *at,
                        double tolerance) {
    if (at->step > 0 || is_needed(at)) return false;
    point start = position(from), end = position(at + 1), way = minus(end, start);
    return fabs(cross(way, minus(position(at), start))) < tolerance * hypot(way.x, way.y) &&
           is_gentle(from, before, end, tolerance) &&
           is_gentle(at + 1, start, position(at + 2), tolerance);
}

/* Returns how many points are left. It drops no two in a row, whose errors would add up. */
static size_t drop_needless(course_point *points, size_t count, double tolerance) {
    size_t kept = count < 2 ? count : 2;
    for (size_t i = kept; i < count; i++) {
        if (i + 2 < count &&
            is_needless(position(&points[kept - 2]), &points[kept - 1], &points[i], tolerance))
            i++;
        points[kept++] = points[i];
    }
    return kept;
}

static double tolerance_of(const json_t *request) {
    return fmax(LEAST_TOLERANCE, fmin(CLEARANCE_SHARE * request_robot_number(request, "clearance"),
                                      TOOL_SHARE * request_robot_number(request, "tool_width")));
}

bool corners_choose(const export_content *content, course *route, problem *fault) {
    *route = *content->courses;
    route->points = NULL;
    corner_maker maker = {.points = content->courses->points,
                          .along = calloc(route->point_count + 1, sizeof *maker.along),
                          .tolerance = tolerance_of(content->source->request)};
    if (!maker.along) return problem_no_memory(fault);
    choose(&maker, route->point_count);
    free(maker.along);
    route->points = (course_point *)(void *)maker.chosen.data;
    if (maker.chosen.failed) return problem_no_memory(fault);
    route->point_count =
        drop_needless(route->points, maker.chosen.size / sizeof *route->points, maker.tolerance);
    for (course_point *at = route->points; at < route->points + route->point_count; at++)
        if (at->step > 0 && !projection_to_lonlat(content->earth, position(at), &at->place))
            return problem_set(fault, 500, "internal", "A leg cannot be placed on Earth.");
    return true;
}
