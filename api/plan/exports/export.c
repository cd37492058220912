/* The formats, their parameters, and the steps that all exports share. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/plan/exports/writers.h"
#include "api/plan/stored.h"
#include "api/spelling.h"
#include "api/text.h"

enum { MAX_ADDED_POINTS = 500000, MAX_TEXT_BYTES = 256, MAX_ROUTE = 1000000000 };

static const double LEAST_SPACING = 0.001, MOST_SPACING = 1e6, MOST_ALTITUDE = 1e4;

typedef enum {
    FORMAT,
    ROUTE,
    SPACING,
    FRAME_ID,
    ROS,
    MANUFACTURER,
    SERIAL,
    MAP_NAME,
    ALTITUDE
} parameter;

static const char *const PARAMETERS[] = {
    "format",       "route",         "spacing",  "frame_id", "ros",
    "manufacturer", "serial_number", "map_name", "altitude", NULL};

enum {
    OF_ANY_EXPORT = 1 << ROUTE | 1 << SPACING,
    OF_ROS = OF_ANY_EXPORT | 1 << FRAME_ID | 1 << ROS,
    OF_VDA5050 = OF_ANY_EXPORT | 1 << MANUFACTURER | 1 << SERIAL | 1 << MAP_NAME,
    OF_MISSION = OF_ANY_EXPORT | 1 << ALTITUDE
};

enum { ONE_ROUTE = 1, NEEDS_EARTH = 2, NEEDS_FLOOR = 4 };

struct export_format {
    const char *name, *media_type, *extension;
    export_writer *write; /* NULL for the plan as it is stored */
    unsigned parameters, traits;
};

static const export_format FORMATS[] = {
    {"json", "application/json", "json", NULL, 0, 0},
    {"geojson", "application/geo+json", "geojson", export_geojson, OF_ANY_EXPORT, 0},
    {"svg", "image/svg+xml", "svg", export_svg, OF_ANY_EXPORT, NEEDS_FLOOR},
    {"csv", "text/csv; charset=utf-8", "csv", export_csv, OF_ANY_EXPORT, 0},
    {"ros_path", "application/json", "json", export_ros_path, OF_ROS, ONE_ROUTE},
    {"vda5050", "application/json", "json", export_vda5050, OF_VDA5050, ONE_ROUTE},
    {"qgc_plan", "application/json", "plan", export_qgc_plan, OF_MISSION, ONE_ROUTE | NEEDS_EARTH},
    {"qgc_wpl", "text/plain; charset=utf-8", "waypoints", export_qgc_wpl, OF_MISSION,
     ONE_ROUTE | NEEDS_EARTH}};

enum { FORMAT_COUNT = sizeof FORMATS / sizeof *FORMATS };

static const export_format *format_of(const export_options *options) {
    return options->format ? options->format : &FORMATS[0];
}

static bool refuse(problem *fault, parameter which, const char *expected, const char *value) {
    return problem_field(fault, PARAMETERS[which], "must be %s, not \"%.*s\".", expected,
                         text_quoted(text_span(value)), value);
}

static bool set_format(export_options *options, const char *value, problem *fault) {
    const char *names[FORMAT_COUNT + 1] = {0};
    for (size_t i = 0; i < FORMAT_COUNT; i++) names[i] = FORMATS[i].name;
    int index = spelling_choice(value, names);
    if (index >= 0) {
        options->format = &FORMATS[index];
        return true;
    }
    char expected[128];
    spelling_list(expected, sizeof expected, names);
    return refuse(fault, FORMAT, expected, value);
}

static bool is_within(const char *text, double least, double most, double *value) {
    return text_number(text_span(text), value) && *value >= least && *value <= most;
}

static bool set_route(export_options *options, const char *value, problem *fault) {
    double route;
    if (!is_within(value, 0, MAX_ROUTE, &route) || route != floor(route))
        return refuse(fault, ROUTE, "a route's place in the plan, from 0", value);
    options->has_route = true;
    options->route = (size_t)route;
    return true;
}

static bool set_text(const char **text, parameter which, const char *value, problem *fault) {
    *text = value;
    return (value[0] && strlen(value) <= MAX_TEXT_BYTES) ||
           problem_field(fault, PARAMETERS[which], "must have from 1 to %d bytes.", MAX_TEXT_BYTES);
}

bool export_option_exists(const char *name) { return spelling_index(name, PARAMETERS) >= 0; }

const char *export_option_nearest(const char *name) { return spelling_nearest(name, PARAMETERS); }

bool export_option_set(export_options *options, const char *name, const char *value,
                       problem *fault) {
    if (!export_option_exists(name))
        return problem_field(fault, name, "is not a known parameter. The nearest is %s.",
                             export_option_nearest(name));
    parameter which = (parameter)spelling_index(name, PARAMETERS);
    if (!value) value = "";
    if (which != FORMAT) options->given |= 1U << which;
    switch (which) {
    case FORMAT: return set_format(options, value, fault);
    case ROUTE: return set_route(options, value, fault);
    case SPACING:
        return is_within(value, LEAST_SPACING, MOST_SPACING, &options->spacing) ||
               refuse(fault, which, "a number of metres, at least 0.001", value);
    case ALTITUDE:
        return is_within(value, -MOST_ALTITUDE, MOST_ALTITUDE, &options->altitude) ||
               refuse(fault, which, "a number of metres within 10000 of home", value);
    case ROS:
        options->ros_1 = strcmp(value, "1") == 0;
        return options->ros_1 || strcmp(value, "2") == 0 || refuse(fault, which, "1 or 2", value);
    case FRAME_ID: return set_text(&options->frame_id, which, value, fault);
    case MANUFACTURER: return set_text(&options->manufacturer, which, value, fault);
    case SERIAL: return set_text(&options->serial_number, which, value, fault);
    case MAP_NAME: return set_text(&options->map_name, which, value, fault);
    }
    return true;
}

bool export_needs_floor(const export_options *options) {
    return format_of(options)->traits & NEEDS_FLOOR;
}

bool export_check(const export_options *options, const json_t *map_json, problem *fault) {
    const export_format *format = format_of(options);
    for (size_t which = 0; PARAMETERS[which]; which++) {
        if (!(options->given & ~format->parameters & 1U << which)) continue;
        const export_format *taker = FORMATS;
        while (!(taker->parameters & 1U << which)) taker++;
        return problem_field(fault, PARAMETERS[which],
                             "has no meaning for format %s. Leave it out, or ask for a format "
                             "such as %s.",
                             format->name, taker->name);
    }
    map_frame frame;
    if (!(format->traits & NEEDS_EARTH) ||
        (frame_from_json(json_object_get(map_json, "frame"), &frame) && frame_on_earth(&frame)))
        return true;
    return problem_field(fault, "format",
                         "%s needs longitude and latitude, and this map has no place on Earth. "
                         "Give it one with the map option datum=LON,LAT (where its x 0, y 0 lies), "
                         "and plan again.",
                         format->name);
}

static bool spacing_fits(const json_t *routes, size_t first, size_t count, double spacing,
                         problem *fault) {
    double added = 0;
    for (size_t i = first; spacing > 0 && i < first + count; i++) {
        const json_t *route = json_array_get(routes, i);
        added += track_size(route, spacing) - track_size(route, 0);
    }
    if (added <= MAX_ADDED_POINTS) return true;
    problem_field(fault, "spacing",
                  "%g would add %.0f points; the limit is %d. Try a wider one, or one route.",
                  spacing, added, MAX_ADDED_POINTS);
    fault->code = "too_large";
    return false;
}

static bool make_tracks(export_content *content, problem *fault) {
    const export_options *options = content->options;
    const json_t *routes = json_object_get(content->plan, "routes");
    bool one = options->has_route || format_of(options)->traits & ONE_ROUTE;
    if (one && options->route >= json_array_size(routes))
        return problem_field(fault, "route", "is %zu, but the plan has %zu, counted from 0.",
                             options->route, json_array_size(routes));
    size_t count = one ? 1 : json_array_size(routes);
    if (!spacing_fits(routes, options->route, count, options->spacing, fault)) return false;

    content->tracks = calloc(count + 1, sizeof *content->tracks);
    if (!content->tracks) return problem_no_memory(fault);
    content->track_count = count;
    for (size_t i = 0; i < count; i++)
        if (!track_make(routes, options->route + i, content->source->request, options->spacing,
                        content->earth, &content->tracks[i], fault))
            return false;
    return true;
}

static bool open_frame(export_content *content, problem *fault) {
    if (!frame_from_json(json_object_get(content->plan, "frame"), &content->frame))
        return problem_set(fault, 500, "internal", "The stored plan's frame cannot be read.");
    if (!frame_on_earth(&content->frame)) return true;
    content->earth = projection_open(&content->frame, fault);
    return content->earth != NULL;
}

static bool convert(const export_source *source, const export_options *options, buffer *out,
                    problem *fault) {
    json_t *plan = stored_parse(source->plan, fault);
    export_content content = {.source = source, .options = options, .plan = plan};
    bool written = plan && open_frame(&content, fault) && make_tracks(&content, fault) &&
                   format_of(options)->write(&content, out, fault);
    for (size_t i = 0; i < content.track_count; i++) free(content.tracks[i].points);
    free(content.tracks);
    if (content.earth) projection_close(content.earth);
    json_decref(plan);
    return written;
}

bool plan_export(const export_source *source, const export_options *options, document *out,
                 problem *fault) {
    const export_format *format = format_of(options);
    *out = (document){.media_type = format->media_type, .extension = format->extension};
    if (!export_check(options, source->map_json, fault)) return false;
    if (!format->write)
        buffer_append(&out->bytes, source->plan.data, source->plan.size);
    else if (!convert(source, options, &out->bytes, fault))
        return false;
    return !out->bytes.failed || problem_no_memory(fault);
}
