/* The steps that all exports share. */
#include <math.h>
#include <stdlib.h>

#include "api/plan/exports/formats.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"

enum { MAX_ADDED_POINTS = 500000 };

/* Metres. With the rounding of printed points, chords stay within a centimetre of their arc. */
static const double ARC_TOLERANCE = 0.008;
/* Metres. The planner keeps even a robot of no size this far from a wall. */
static const double FINEST_ARC_TOLERANCE = 0.0004;

/* A chord runs inside its arc, where the wall is. So it may use up no more than the clearance. */
static double usual_arc_tolerance(const export_content *content) {
    if (export_has_footprint(content)) return ARC_TOLERANCE;
    double clearance = request_robot_number(content->source->request, "clearance");
    return fmax(FINEST_ARC_TOLERANCE, fmin(clearance, ARC_TOLERANCE));
}

static course_grain grain_of(const export_content *content) {
    const export_options *options = content->options;
    const export_format *format = export_format_of(options);
    course_grain grain = {options->spacing > 0 ? options->spacing : format->spacing,
                          options->arc_tolerance};
    if (grain.arc_tolerance == 0 && !(format->traits & KEEPS_ARCS) && !options->trajectory)
        grain.arc_tolerance = usual_arc_tolerance(content);
    return grain;
}

static bool grain_fits(const export_content *content, course_grain grain, problem *fault) {
    course_grain usual = {0, usual_arc_tolerance(content)};
    double added = 0;
    for (size_t i = 0; i < content->course_count; i++)
        added +=
            course_size(&content->courses[i], grain) - course_size(&content->courses[i], usual);
    if (added <= MAX_ADDED_POINTS) return true;
    problem_field(fault, grain.spacing > 0 ? "spacing" : "arc_tolerance",
                  "%g would add %.0f points; the limit is %d. Try a wider one, or one route.",
                  grain.spacing > 0 ? grain.spacing : grain.arc_tolerance, added, MAX_ADDED_POINTS);
    problem_value(fault, "count", added);
    problem_value(fault, "limit", MAX_ADDED_POINTS);
    fault->code = "too_large";
    return false;
}

static bool open_courses(export_content *content, problem *fault) {
    const export_options *options = content->options;
    size_t routes = json_array_size(json_object_get(content->plan, "routes"));
    bool chosen = export_option_given(options, "route");
    bool one = chosen || export_format_of(options)->traits & ONE_ROUTE;
    if (one && !chosen && routes > 1)
        return problem_field(fault, "route",
                             "is required: the plan has %zu routes, and format %s holds one. Ask "
                             "for each, from 0 to %zu.",
                             routes, export_format_of(options)->name, routes - 1) ||
               problem_value(fault, "count", routes);
    if (one && options->route >= routes)
        return problem_field(fault, "route", "is %zu, but the plan has %zu, counted from 0.",
                             options->route, routes) ||
               problem_value(fault, "count", routes);
    size_t count = one ? 1 : routes;
    content->courses = calloc(count + 1, sizeof *content->courses);
    if (!content->courses) return problem_no_memory(fault);
    content->course_count = count;
    for (size_t i = 0; i < count; i++)
        if (!course_open(&content->courses[i], content->plan, options->route + i,
                         content->source->request, fault))
            return false;
    courses_mark_awaited(content->courses, count, content->plan);
    return true;
}

static bool add_points(export_content *content, problem *fault) {
    course_grain grain = grain_of(content);
    if (!grain_fits(content, grain, fault)) return false;
    for (size_t i = 0; i < content->course_count; i++)
        if (!course_add_points(&content->courses[i], grain, content->earth, fault)) return false;
    return true;
}

static bool open_frame(export_content *content, problem *fault) {
    if (!frame_from_json(json_object_get(content->plan, "frame"), &content->frame))
        return problem_set(fault, 500, "internal", "The stored plan's frame cannot be read.");
    if (!frame_on_earth(&content->frame)) return true;
    content->earth = projection_open(&content->frame, fault);
    return content->earth != NULL;
}

static bool has_curves(const json_t *plan) {
    const json_t *routes = json_object_get(plan, "routes");
    for (size_t i = 0; i < json_array_size(routes); i++) {
        const json_t *waypoints = json_object_get(json_array_get(routes, i), "waypoints");
        for (size_t j = 0; j < json_array_size(waypoints); j++) {
            const json_t *waypoint = json_array_get(waypoints, j);
            if (json_object_get(waypoint, "curvature") || json_object_get(waypoint, "reverse"))
                return true;
        }
    }
    return false;
}

static bool convert(const export_source *source, const export_options *options, document *out,
                    problem *fault) {
    json_t *plan = export_format_of(options)->traits & WHOLE_PLAN
                       ? stored_parse(source->plan, fault)
                       : stored_parse_routes(source->plan, fault);
    export_content content = {
        .source = source, .options = options, .plan = plan, .curves = has_curves(plan)};
    bool written = plan && open_frame(&content, fault) && open_courses(&content, fault) &&
                   add_points(&content, fault) &&
                   export_format_of(options)->write(&content, out, fault);
    for (size_t i = 0; i < content.course_count; i++) course_free(&content.courses[i]);
    free(content.courses);
    if (content.earth) projection_close(content.earth);
    json_decref(plan);
    return written;
}

bool plan_export(const export_source *source, const export_options *options, document *out,
                 problem *fault) {
    const export_format *format = export_format_of(options);
    *out = (document){.media_type = format->media_type, .extension = format->extension};
    if (!export_check(options, source->map_json, fault)) return false;
    if (!format->write)
        buffer_append(&out->bytes, source->plan.data, source->plan.size);
    else if (!convert(source, options, out, fault))
        return false;
    return !out->bytes.failed || problem_no_memory(fault);
}
