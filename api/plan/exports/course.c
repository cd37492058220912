#include "api/plan/exports/course.h"

#include <math.h>
#include <stdlib.h>

#include "api/plan/stored.h"
#include "api/request/fields.h"

/* So that a leg of 2.0000001 spacings is not cut in three. */
static const double SPACING_SLACK = 1e-9;

bool course_open(course *made, const json_t *plan, size_t route, const json_t *request,
                 problem *fault) {
    const json_t *json = json_array_get(json_object_get(plan, "routes"), route);
    *made = (course){.route = route,
                     .robot = stored_index(json, "robot"),
                     .trip = stored_index(json, "trip"),
                     .json = json,
                     .legs = legs_read(plan, json, request),
                     .leg_count = json_array_size(json_object_get(json, "waypoints"))};
    return made->legs || problem_no_memory(fault);
}

static void mark_named(course *courses, size_t count, const json_t *after) {
    for (size_t i = 0; i < json_array_size(after); i++) {
        size_t route = stored_index(json_array_get(after, i), "route");
        size_t waypoint = stored_index(json_array_get(after, i), "waypoint");
        if (route >= courses->route && route - courses->route < count)
            courses[route - courses->route].legs[waypoint].is_awaited = true;
    }
}

void courses_mark_awaited(course *courses, size_t count, const json_t *plan) {
    const json_t *routes = json_object_get(plan, "routes");
    for (size_t r = 0; r < json_array_size(routes); r++) {
        const json_t *waypoints = json_object_get(json_array_get(routes, r), "waypoints");
        for (size_t i = 0; i < json_array_size(waypoints); i++)
            mark_named(courses, count, json_object_get(json_array_get(waypoints, i), "after"));
    }
}

static double steps_of(const course_leg *leg, course_grain grain) {
    double steps = grain.spacing > 0 ? leg->length / grain.spacing - SPACING_SLACK : 1;
    if (leg->turn != 0 && grain.arc_tolerance > 0) {
        /* A step of length s lies within s² / 8r of its arc. */
        double longest = sqrt(8 * grain.arc_tolerance / fabs(leg->curvature));
        steps = fmax(steps, leg->length / longest);
    }
    return fmax(1, ceil(steps));
}

double course_size(const course *route, course_grain grain) {
    double size = 0;
    for (size_t i = 0; i < route->leg_count; i++) size += steps_of(&route->legs[i], grain);
    return size;
}

/* Adds the points strictly between the last one and waypoint `end`. */
static bool fill_leg(course *route, size_t end, course_grain grain, projection *earth) {
    const course_leg *leg = &route->legs[end];
    size_t steps = (size_t)steps_of(leg, grain);
    for (size_t step = 1; step < steps; step++) {
        size_t index = route->point_count++;
        course_point *added = &route->points[index];
        *added = (course_point){.at = leg_pose(leg, (double)step / (double)steps),
                                .waypoint = end - 1,
                                .step = step,
                                .leg = leg};
        added->at.time = fmax(added->at.time, leg[-1].to.time);
        if (earth && !projection_to_lonlat(earth, course_position(route, index), &added->place))
            return false;
    }
    return true;
}

bool course_add_points(course *route, course_grain grain, projection *earth, problem *fault) {
    route->points = calloc((size_t)course_size(route, grain) + 1, sizeof *route->points);
    if (!route->points) return problem_no_memory(fault);
    for (size_t i = 0; i < route->leg_count; i++) {
        if (!fill_leg(route, i, grain, earth))
            return problem_set(fault, 500, "internal", "A leg cannot be placed on Earth.");
        const json_t *waypoint = json_array_get(json_object_get(route->json, "waypoints"), i);
        route->points[route->point_count++] =
            (course_point){.at = route->legs[i].to,
                           .place = {number_or(waypoint, "lon", 0), number_or(waypoint, "lat", 0)},
                           .waypoint = i,
                           .leg = &route->legs[i]};
    }
    return true;
}

void course_free(course *route) {
    free(route->legs);
    free(route->points);
}

size_t course_first_reverse(const course *route) {
    for (size_t i = 1; i < route->leg_count; i++)
        if (route->legs[i].reverse) return i;
    return 0;
}
