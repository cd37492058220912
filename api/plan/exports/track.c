#include "api/plan/exports/track.h"

#include <math.h>
#include <stdlib.h>

#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "core/machine/motion.h"

/* So that a leg of 2.0000001 spacings is not cut in three. */
static const double SPACING_SLACK = 1e-9;

static double leg_length(const oarp_waypoint *from, const oarp_waypoint *to) {
    return hypot(to->x - from->x, to->y - from->y);
}

static double steps_of(double length, double spacing) {
    return spacing > 0 ? fmax(1, ceil(length / spacing - SPACING_SLACK)) : 1;
}

double track_size(const json_t *route, double spacing) {
    const json_t *waypoints = json_object_get(route, "waypoints");
    oarp_waypoint from = stored_waypoint(json_array_get(waypoints, 0));
    double size = 1;
    for (size_t i = 1; i < json_array_size(waypoints); i++) {
        oarp_waypoint to = stored_waypoint(json_array_get(waypoints, i));
        size += steps_of(leg_length(&from, &to), spacing);
        from = to;
    }
    return size;
}

/* Legs in one line, which the robot drives from one stop to the next. */
typedef struct {
    machine robot;
    size_t last; /* its final waypoint */
    double length, left, end_time;
} straight_run;

static void begin_run(straight_run *run, const json_t *waypoints, size_t first) {
    oarp_waypoint from = stored_waypoint(json_array_get(waypoints, first));
    double heading = stored_waypoint(json_array_get(waypoints, first + 1)).yaw;
    run->length = 0;
    for (run->last = first; run->last + 1 < json_array_size(waypoints); run->last++) {
        oarp_waypoint to = stored_waypoint(json_array_get(waypoints, run->last + 1));
        if (angle_between(heading, to.yaw) >= LEAST_TURN) break;
        run->length += leg_length(&from, &to);
        from = to;
    }
    run->left = run->length;
    run->end_time = from.time;
}

/* Counted back from the stop, so that the turn before the run needs no timing. */
static double time_with_left(const straight_run *run, double left) {
    double part = fmax(0, fmin(run->length - left, run->length));
    return run->end_time - leg_time(&run->robot, run->length) +
           time_into_run(&run->robot, run->length, part);
}

/* Adds the points strictly between the track's last one and `to`. */
static bool fill_leg(track *made, const oarp_waypoint *to, straight_run *run, double spacing,
                     projection *earth) {
    track_point from = made->points[made->point_count - 1];
    double length = leg_length(&from.at, to);
    size_t steps = (size_t)steps_of(length, spacing);
    for (size_t step = 1; step < steps; step++) {
        double share = (double)step / (double)steps;
        track_point *added = &made->points[made->point_count++];
        *added = (track_point){.at = *to, .waypoint = from.waypoint, .step = step};
        added->at.x = from.at.x + share * (to->x - from.at.x);
        added->at.y = from.at.y + share * (to->y - from.at.y);
        double time = time_with_left(run, run->left - share * length);
        added->at.time = fmax(from.at.time, fmin(time, to->time));
        oarp_point position = {added->at.x, added->at.y};
        if (earth && !projection_to_lonlat(earth, position, &added->place)) return false;
    }
    run->left -= length;
    return true;
}

bool track_make(const json_t *routes, size_t route, const json_t *request, double spacing,
                projection *earth, track *made, problem *fault) {
    const json_t *json = json_array_get(routes, route);
    const json_t *waypoints = json_object_get(json, "waypoints");
    size_t robot = stored_index(json, "robot");
    *made =
        (track){.route = route,
                .robot = robot,
                .trip = stored_index(json, "trip"),
                .json = json,
                .max_speed = json_number_value(request_robot_field(request, robot, "max_speed")),
                .points = calloc((size_t)track_size(json, spacing), sizeof *made->points)};
    if (!made->points) return problem_no_memory(fault);

    straight_run run = {.robot = {.max_speed = made->max_speed,
                                  .acceleration = request_robot_number(request, "acceleration")}};
    for (size_t i = 0; i < json_array_size(waypoints); i++) {
        const json_t *waypoint = json_array_get(waypoints, i);
        track_point own = {.at = stored_waypoint(waypoint),
                           .place = {number_or(waypoint, "lon", 0), number_or(waypoint, "lat", 0)},
                           .waypoint = i};
        if (i > 0 && spacing > 0) {
            if (i > run.last) begin_run(&run, waypoints, i - 1);
            if (!fill_leg(made, &own.at, &run, spacing, earth))
                return problem_set(fault, 500, "internal", "A leg cannot be placed on Earth.");
        }
        made->points[made->point_count++] = own;
    }
    return true;
}
