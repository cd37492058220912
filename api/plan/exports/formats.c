#include "api/plan/exports/formats.h"

#include <math.h>
#include <string.h>

#include "api/spelling.h"
#include "api/text.h"

enum { MAX_TEXT_BYTES = 256, MAX_COUNT = 1000000000 };

/* ArduPilot has RELAY1 to RELAY16, and its missions count them from 0. */
enum { LAST_RELAY = 15 };

/* A drone's part of one leg: home, take-off, speed, two waypoints, three for the tool, landing. */
enum { LEAST_ITEMS = 9 };

/* Metres. */
static const double LEAST_SPACING = 0.001, MOST_SPACING = 1e6, MOST_ALTITUDE = 1e4;
static const double LEAST_ARC_TOLERANCE = 0.0005, MOST_ARC_TOLERANCE = 10, MOST_DEVIATION = 100;
static const double NAV2_SPACING = 0.05; /* a cell of its usual costmap */

typedef enum {
    FORMAT,
    ROUTE,
    SPACING,
    ARC_TOLERANCE,
    FRAME_ID,
    ROS,
    MANUFACTURER,
    SERIAL,
    MAP_NAME,
    VERSION,
    ACTION_TYPE,
    TRAJECTORY,
    START_DEVIATION,
    XY_SPELLING,
    MAX_NODES,
    PART,
    ALTITUDE,
    COMMANDS,
    TOOL,
    MAX_ITEMS,
    FENCE,
    CUSTOMER,
    FARM
} parameter;

static const char *const PARAMETERS[] = {
    "format",          "route",       "spacing",      "arc_tolerance",
    "frame_id",        "ros",         "manufacturer", "serial_number",
    "map_name",        "version",     "action_type",  "trajectory",
    "start_deviation", "xy_spelling", "max_nodes",    "part",
    "altitude",        "commands",    "tool",         "max_items",
    "fence",           "customer",    "farm",         NULL};

enum {
    OF_SVG = 1 << ROUTE | 1 << SPACING,
    OF_POINTS = OF_SVG | 1 << ARC_TOLERANCE,
    OF_ROS = OF_POINTS | 1 << FRAME_ID | 1 << ROS,
    OF_VDA5050 = OF_POINTS | 1 << MANUFACTURER | 1 << SERIAL | 1 << MAP_NAME | 1 << VERSION |
                 1 << ACTION_TYPE | 1 << TRAJECTORY | 1 << START_DEVIATION | 1 << XY_SPELLING |
                 1 << MAX_NODES | 1 << PART,
    OF_MISSION = OF_POINTS | 1 << ALTITUDE | 1 << COMMANDS | 1 << TOOL | 1 << MAX_ITEMS |
                 1 << PART | 1 << FENCE,
    OF_ISOXML = 1 << SPACING | 1 << ARC_TOLERANCE | 1 << CUSTOMER | 1 << FARM,
    MISSION = ONE_ROUTE | NEEDS_EARTH
};

#define JSON "application/json"
#define ZIP "application/zip"
#define CSV "text/csv; charset=utf-8"

static const export_format FORMATS[] = {
    {"json", JSON, "json", NULL, 0, 0, 0},
    {"geojson", "application/geo+json", "geojson", export_geojson, OF_POINTS, 0, 0},
    {"svg", "image/svg+xml", "svg", export_svg, OF_SVG, NEEDS_FLOOR | KEEPS_ARCS | WHOLE_PLAN, 0},
    {"csv", CSV, "csv", export_csv, OF_POINTS, 0, 0},
    {"ros_path", JSON, "json", export_ros_path, OF_ROS, ONE_ROUTE, 0},
    {"ros_paths", JSON, "json", export_ros_paths, OF_ROS, 0, NAV2_SPACING},
    {"vda5050", JSON, "json", export_vda5050, OF_VDA5050, ONE_ROUTE, 0},
    {"qgc_plan", JSON, "plan", export_qgc_plan, OF_MISSION, MISSION | HAS_FENCE, 0},
    {"qgc_wpl", "text/plain; charset=utf-8", "waypoints", export_qgc_wpl,
     OF_MISSION & ~(1 << FENCE), MISSION, 0},
    {"mission_index", CSV, "csv", export_mission_index, OF_MISSION, MISSION, 0},
    {"ardupilot_params", "text/plain; charset=utf-8", "param", export_ardupilot_params,
     1 << ROUTE | 1 << ALTITUDE | 1 << TOOL | 1 << FENCE, MISSION, 0},
    {"isoxml", ZIP, "zip", export_isoxml, OF_ISOXML, NEEDS_EARTH | NEEDS_FLOOR, 0},
    {"shapefile", ZIP, "zip", export_shapefile, OF_POINTS, NEEDS_EARTH, 0},
    {"kml", "application/vnd.google-earth.kml+xml", "kml", export_kml, OF_POINTS, NEEDS_EARTH, 0},
    {"gpx", "application/gpx+xml", "gpx", export_gpx, OF_POINTS, NEEDS_EARTH, 0}};

enum { FORMAT_COUNT = sizeof FORMATS / sizeof *FORMATS };

const export_format *export_format_of(const export_options *options) {
    return options->format ? options->format : &FORMATS[0];
}

/* One parameter as it was given. */
typedef struct {
    const char *name, *value;
    problem *fault;
} setting;

static bool refuse(setting given, const char *expected) {
    return problem_field(given.fault, given.name, "must be %s, not \"%.*s\".", expected,
                         text_quoted(text_span(given.value)), given.value);
}

/* -1 once it has set the fault. */
static int choose(setting given, const char *const *words) {
    int index = spelling_choice(given.value, words);
    char expected[256];
    spelling_list(expected, sizeof expected, words);
    if (index < 0) refuse(given, expected);
    return index;
}

static bool set_format(export_options *options, setting given) {
    const char *names[FORMAT_COUNT + 1] = {0};
    for (size_t i = 0; i < FORMAT_COUNT; i++) names[i] = FORMATS[i].name;
    int index = choose(given, names);
    if (index >= 0) options->format = &FORMATS[index];
    return index >= 0;
}

static bool set_version(export_options *options, setting given) {
    int index = choose(given, VDA_VERSIONS);
    if (index >= 0) options->version = (vda_version)index;
    return index >= 0;
}

static bool set_switch(bool *on, setting given, const char *off_word, const char *on_word) {
    int index = choose(given, (const char *const[]){off_word, on_word, NULL});
    *on = index == 1;
    return index >= 0;
}

static bool is_within(const char *text, double least, double most, double *value) {
    return text_number(text_span(text), value) && *value >= least && *value <= most;
}

static bool set_metres(double *metres, setting given, double least, double most) {
    char expected[80];
    snprintf(expected, sizeof expected, "a number of metres, at least %g and at most %.0f", least,
             most);
    return is_within(given.value, least, most, metres) || refuse(given, expected);
}

static bool set_count(size_t *count, setting given, int least) {
    char expected[40];
    snprintf(expected, sizeof expected, "a whole number, from %d", least);
    double number;
    if (!is_within(given.value, least, MAX_COUNT, &number) || number != floor(number))
        return refuse(given, expected);
    *count = (size_t)number;
    return true;
}

static bool set_text(const char **text, setting given) {
    *text = given.value;
    return (given.value[0] && strlen(given.value) <= MAX_TEXT_BYTES) ||
           problem_field(given.fault, given.name, "must have from 1 to %d bytes.", MAX_TEXT_BYTES);
}

static bool set_tool(mission_tool *tool, setting given) {
    span text = text_span(given.value);
    const char *colon = strchr(given.value, ':'), *number = colon ? colon + 1 : "";
    *tool = (mission_tool){TOOL_NONE, 0};
    if (text_is(text, "sprayer")) tool->kind = TOOL_SPRAYER;
    if (text_starts(text, "relay:") && is_within(number, 0, LAST_RELAY, &tool->setting) &&
        tool->setting == floor(tool->setting))
        tool->kind = TOOL_RELAY;
    if (text_starts(text, "camera:") &&
        is_within(number, LEAST_SPACING, MOST_SPACING, &tool->setting))
        tool->kind = TOOL_CAMERA;
    return tool->kind != TOOL_NONE ||
           refuse(given, "relay:N (N from 0 to 15), sprayer, or camera:METRES (between photos)");
}

static bool set_parameter(export_options *options, parameter which, setting given) {
    switch (which) {
    case FORMAT: return set_format(options, given);
    case ROUTE: return set_count(&options->route, given, 0);
    case SPACING: return set_metres(&options->spacing, given, LEAST_SPACING, MOST_SPACING);
    case ARC_TOLERANCE:
        return set_metres(&options->arc_tolerance, given, LEAST_ARC_TOLERANCE, MOST_ARC_TOLERANCE);
    case FRAME_ID: return set_text(&options->frame_id, given);
    case ROS:
        options->ros_1 = strcmp(given.value, "1") == 0;
        return options->ros_1 || strcmp(given.value, "2") == 0 || refuse(given, "1 or 2");
    case MANUFACTURER: return set_text(&options->manufacturer, given);
    case SERIAL: return set_text(&options->serial_number, given);
    case MAP_NAME: return set_text(&options->map_name, given);
    case VERSION: return set_version(options, given);
    case ACTION_TYPE: return set_text(&options->action_type, given);
    case TRAJECTORY: return set_switch(&options->trajectory, given, "false", "true");
    case START_DEVIATION: return set_metres(&options->start_deviation, given, 0, MOST_DEVIATION);
    case XY_SPELLING: return set_switch(&options->spells_xy_lower, given, "standard", "siemens");
    case MAX_NODES: return set_count(&options->max_nodes, given, 2);
    case PART: return set_count(&options->part, given, 0);
    case ALTITUDE: return set_metres(&options->altitude, given, -MOST_ALTITUDE, MOST_ALTITUDE);
    case COMMANDS:
        return text_is(text_span(given.value), "true") ||
               refuse(given, "true, since every mission has its commands");
    case TOOL: return set_tool(&options->tool, given);
    case MAX_ITEMS: return set_count(&options->max_items, given, LEAST_ITEMS);
    case FENCE: return set_switch(&options->no_fence, given, "floor", "none");
    case CUSTOMER: return set_text(&options->customer, given);
    case FARM: return set_text(&options->farm, given);
    }
    return true;
}

bool export_option_exists(const char *name) { return spelling_index(name, PARAMETERS) >= 0; }

const char *export_option_nearest(const char *name) { return spelling_nearest(name, PARAMETERS); }

bool export_option_given(const export_options *options, const char *name) {
    int which = spelling_index(name, PARAMETERS);
    return which >= 0 && options->given & 1U << which;
}

bool export_option_set(export_options *options, const char *name, const char *value,
                       problem *fault) {
    if (!export_option_exists(name))
        return problem_field(fault, name, "is not a known parameter. The nearest is %s.",
                             export_option_nearest(name));
    parameter which = (parameter)spelling_index(name, PARAMETERS);
    if (which != FORMAT) options->given |= 1U << which;
    return set_parameter(options, which, (setting){PARAMETERS[which], value ? value : "", fault});
}

bool export_needs_floor(const export_options *options) {
    unsigned traits = export_format_of(options)->traits;
    return traits & NEEDS_FLOOR || (traits & HAS_FENCE && !options->no_fence);
}

bool export_part_exists(const export_options *options, size_t part_count, problem *fault) {
    return options->part < part_count ||
           problem_field(fault, "part", "is %zu, but this export has %zu, counted from 0.",
                         options->part, part_count) ||
           problem_value(fault, "count", part_count);
}

static parameter first_of(unsigned parameters) { return (parameter)__builtin_ctz(parameters); }

static bool parameters_suit_format(const export_options *options, problem *fault) {
    const export_format *format = export_format_of(options), *taker = FORMATS;
    if (!(options->given & ~format->parameters)) return true;
    parameter which = first_of(options->given & ~format->parameters);
    while (!(taker->parameters & 1U << which)) taker++;
    return problem_field(fault, PARAMETERS[which],
                         "has no meaning for format %s. Leave it out, or ask for a format such as "
                         "%s.",
                         format->name, taker->name);
}

static bool parameters_agree(const export_options *options, problem *fault) {
    if (options->trajectory && options->given & 1U << ARC_TOLERANCE)
        return problem_field(fault, "arc_tolerance",
                             "has no meaning with trajectory=true, which keeps arcs exact.");
    if (options->spells_xy_lower && options->version != VDA_2_0)
        return problem_field(fault, "xy_spelling", "can be siemens only with version=2.0.0.");
    return true;
}

static bool map_suits_format(const export_format *format, const json_t *map_json, problem *fault) {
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

bool export_check(const export_options *options, const json_t *map_json, problem *fault) {
    return parameters_suit_format(options, fault) && parameters_agree(options, fault) &&
           map_suits_format(export_format_of(options), map_json, fault);
}
