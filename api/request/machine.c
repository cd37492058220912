#include "api/request/machine.h"

#include "api/json.h"
#include "core/request/request.h"

static const char *const TURNINGS[] = {"spot", "rolling", NULL};
static const char *const TOOL_SHAPES[] = {"rectangle", "round", NULL};

static const field_range LENGTH = {0, 1000, " (metres)"}, OFFSET = {-1000, 1000, " (metres)"};
static const field_range REVERSE_SPEED = {0, 1000, " (metres a second)"};
static const double SLOWEST_REVERSE = 0.001;

static bool check_turning(const fields *robot) {
    if (!field_number(robot, "turning_radius", LENGTH, 0) ||
        !field_choice(robot, "turning", TURNINGS) ||
        !field_number(robot, "reverse_speed", REVERSE_SPEED, 0))
        return false;
    double reverse_speed = number_or(robot->canonical, "reverse_speed", 0);
    if (reverse_speed > 0 && reverse_speed < SLOWEST_REVERSE)
        return field_must_be(robot, "reverse_speed", "0, or at least 0.001 (metres a second)");
    if (number_or(robot->canonical, "turning_radius", 0) == 0) return true;
    if (is_word(field_get(robot, "turning"), "spot"))
        return problem_field(robot->fault, field_path_of(robot, "turning_radius").text,
                             "is above 0, so the robot cannot turn on the spot, but turning is "
                             "\"spot\". Leave one of them out.");
    return field_put(robot, "turning", json_string("rolling"));
}

static bool check_tool(const fields *robot) {
    double width = number_or(robot->canonical, "tool_width", 0);
    field_range overhang = {0, most_overhang(width), " (metres, up to half of tool_width)"};
    if (!field_choice(robot, "tool_shape", TOOL_SHAPES) ||
        !field_number(robot, "tool_length", LENGTH, width) ||
        !field_number(robot, "tool_offset", OFFSET, 0) ||
        !field_number(robot, "tool_overhang", overhang, 0))
        return false;
    return !is_word(field_get(robot, "tool_shape"), "round") ||
           number_or(robot->canonical, "tool_length", 0) == width ||
           problem_field(robot->fault, field_path_of(robot, "tool_length").text,
                         "is for a rectangle, but tool_shape is \"round\": a disc as long as "
                         "tool_width. Leave one of them out.");
}

size_t footprint_corners(const json_t *list, point *corners) {
    size_t count = json_array_size(list);
    if (count > MOST_BODY_CORNERS) return 0;
    for (size_t i = 0; i < count; i++) {
        const json_t *pair = json_array_get(list, i);
        if (json_array_size(pair) != 2 ||
            !json_read_number(json_array_get(pair, 0), &corners[i].x) ||
            !json_read_number(json_array_get(pair, 1), &corners[i].y) ||
            !(fabs(corners[i].x) <= LENGTH.most && fabs(corners[i].y) <= LENGTH.most))
            return 0;
    }
    return count;
}

static bool check_footprint(const fields *robot) {
    const json_t *given = field_get(robot, "footprint");
    if (!given) return field_put(robot, "footprint", json_null());
    problem ignored;
    json_t *in_text = json_is_string(given)
                          ? json_parse(json_span(given), "", 4 * MOST_BODY_CORNERS, &ignored)
                          : NULL;
    point corners[MOST_BODY_CORNERS];
    size_t count = footprint_corners(in_text ? in_text : given, corners);
    json_decref(in_text);
    if (count == 0 || !is_footprint(corners, count))
        return problem_field(
            robot->fault, field_path_of(robot, "footprint").text,
            "must be a polygon of 3 to %d corners, in metres from the turning centre, as in "
            "[[0.6, 0.3], [-0.3, 0.3], [-0.3, -0.3], [0.6, -0.3]].",
            MOST_BODY_CORNERS);
    json_t *list = json_array();
    int failed = 0;
    for (size_t i = 0; i < count; i++)
        failed |= json_array_append_new(list, json_pack("[oo]", canonical_number(corners[i].x),
                                                        canonical_number(corners[i].y)));
    return field_put(robot, "footprint", list) && (!failed || problem_no_memory(robot->fault));
}

bool check_machine(const fields *robot) {
    double half_tool = number_or(robot->canonical, "tool_width", 0) / 2;
    return check_footprint(robot) &&
           field_number(robot, "clearance", LENGTH,
                        field_get(robot, "footprint") ? USUAL_FOOTPRINT_CLEARANCE : half_tool) &&
           check_turning(robot) && check_tool(robot);
}

machine request_machine(const json_t *request) {
    const json_t *robot = json_object_get(request, "robot");
    double width = number_or(robot, "tool_width", 0), clearance = number_or(robot, "clearance", 0);
    point corners[MOST_BODY_CORNERS];
    size_t count = footprint_corners(json_object_get(robot, "footprint"), corners);
    return (machine){.body = count ? body_around(corners, count, clearance) : round_body(clearance),
                     .tool = {width, number_or(robot, "tool_length", width),
                              number_or(robot, "tool_offset", 0),
                              is_word(json_object_get(robot, "tool_shape"), "round"),
                              number_or(robot, "tool_overhang", 0)},
                     .max_speed = number_or(robot, "max_speed", 0),
                     .acceleration = number_or(robot, "acceleration", 0),
                     .turn_rate = number_or(robot, "turn_rate_deg", 0) / 180 * PI,
                     .rolls = is_word(json_object_get(robot, "turning"), "rolling"),
                     .turning_radius = number_or(robot, "turning_radius", 0),
                     .reverse_speed = number_or(robot, "reverse_speed", 0)};
}
