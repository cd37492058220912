/* The functions that fill in a request. Each checks its own value, and nothing else. */
#include <string.h>

#include "core/library/given.h"
#include "core/library/resolved.h"

enum {
    WHOLE = PART_WHOLE,
    ROBOTS = PART_WHOLE | PART_ROBOT,
    ZONES = PART_WHOLE | PART_ZONE,
    ANY_PART = ROBOTS | ZONES
};

/* Radians. An angle past this is likely to be a slip, and has lost digits. */
#define WIDEST_ANGLE 1e3

static const struct {
    const char *name;
    double least, most;
    unsigned kinds;
} SETTINGS[SETTING_COUNT] = {
    [OARP_TOOL_LENGTH] = {"robot.tool_length", 0, 1e4, WHOLE},
    [OARP_TOOL_OFFSET] = {"robot.tool_offset", -1e4, 1e4, WHOLE},
    [OARP_TOOL_OVERHANG] = {"robot.tool_overhang", 0, 1e4, WHOLE},
    [OARP_CLEARANCE] = {"robot.clearance", 0, 1e4, WHOLE},
    [OARP_TURNING_RADIUS] = {"robot.turning_radius", 0, 1e4, WHOLE},
    [OARP_REVERSE_SPEED] = {"robot.reverse_speed", 0, 1e3, WHOLE},
    [OARP_MAX_SPEED] = {"robot.max_speed", 1e-3, 1e3, ANY_PART},
    [OARP_ACCELERATION] = {"robot.acceleration", 1e-3, 1e3, WHOLE},
    [OARP_TURN_RATE] = {"robot.turn_rate", 1e-4, 1e4, WHOLE},
    [OARP_BATTERY_TIME] = {"battery_time", 1e-3, INFINITY, ROBOTS},
    [OARP_BATTERY_LEFT] = {"battery_left", 0, INFINITY, ROBOTS},
    [OARP_BATTERY_RESERVE] = {"robot.battery_reserve", 0, MOST_BATTERY_RESERVE, WHOLE},
    [OARP_COVERAGE] = {"coverage", 0, 1, ZONES},
    [OARP_OVERLAP] = {"overlap", 0, 1e4, ZONES},
    [OARP_SWEEP_ANGLE] = {"sweep_angle", -WIDEST_ANGLE, WIDEST_ANGLE, ZONES},
    [OARP_EDGE_PASSES] = {"edge_passes", 0, MOST_EDGE_PASSES, ZONES},
    [OARP_MAX_CELLS] = {"max_cells", 0, (double)SIZE_MAX, WHOLE},
    [OARP_MAX_BYTES] = {"max_bytes", 0, (double)SIZE_MAX, WHOLE}};

static const struct {
    const char *name;
    oarp_choice last;
    unsigned kinds;
} QUESTIONS[] = {{"turning", OARP_TURNING_ROLLING, WHOLE},
                 {"tool_shape", OARP_TOOL_ROUND, WHOLE},
                 {"pattern", OARP_PATTERN_STRIPES, ZONES},
                 {"edge_order", OARP_EDGE_ORDER_LAST, WHOLE},
                 {"edge_direction", OARP_EDGE_ANTICLOCKWISE, WHOLE},
                 {"outside", OARP_OUTSIDE_DRIVE, WHOLE},
                 {"zone_order", OARP_ZONE_ORDER_GIVEN, WHOLE},
                 {"end", OARP_END_ANYWHERE, ROBOTS},
                 {"method", OARP_METHOD_OARP, WHOLE},
                 {"solver", OARP_SOLVER_GLPK, WHOLE},
                 {"resume.keep_outs", OARP_KEEP_OUTS_REPLACE, WHOLE}};

static const char *const PLACES[PLACE_COUNT] = {"start", "dock", "end"};
static const char *const LAYERS[LAYER_COUNT] = {"area", "keep_out", "tool_off", "drive_only",
                                                "obstacles"};

/* A program may have been built with a later header than this library's. */
static bool is_known(oarp_request *part, const char *type, unsigned value, bool known) {
    if (!accepts(part, ANY_PART, type)) return false;
    if (!known) refuse_field(part, type, "%u is not one that this library knows", value);
    return known;
}

void oarp_set(oarp_request *request, oarp_setting setting, double value) {
    if (!is_known(request, "oarp_setting", setting, (unsigned)setting < SETTING_COUNT)) return;
    const char *name = SETTINGS[setting].name;
    if (request->kind != PART_WHOLE && strchr(name, '.')) name = strchr(name, '.') + 1;
    if (!accepts(request, SETTINGS[setting].kinds, name) ||
        !accepts_number(request, name, value, SETTINGS[setting].least, SETTINGS[setting].most))
        return;
    if (setting == OARP_EDGE_PASSES && value != floor(value))
        refuse_field(request, name, "is %g; it must be a whole number", value);
    if (setting == OARP_REVERSE_SPEED && value > 0)
        accepts_number(request, name, value, SETTINGS[OARP_MAX_SPEED].least,
                       SETTINGS[setting].most);
    request->numbers[setting] = value;
}

void oarp_choose(oarp_request *request, oarp_choice choice) {
    size_t row = question_of(choice) - 1;
    bool known = row < sizeof QUESTIONS / sizeof *QUESTIONS && choice <= QUESTIONS[row].last;
    if (!is_known(request, "oarp_choice", choice, known) ||
        !accepts(request, QUESTIONS[row].kinds, QUESTIONS[row].name))
        return;
    request->answers[question_of(choice)] = choice;
    if (QUESTIONS[row].last == OARP_END_ANYWHERE) request->places[OARP_PLACE_END].is_set = false;
}

void oarp_set_place(oarp_request *request, oarp_place place, oarp_point at, double yaw) {
    if (is_known(request, "oarp_place", place, (unsigned)place < PLACE_COUNT) &&
        accepts(request, ROBOTS, PLACES[place]) && accepts_point(request, PLACES[place], at) &&
        (isnan(yaw) || accepts_number(request, "yaw", yaw, -WIDEST_ANGLE, WIDEST_ANGLE)))
        request->places[place] = (given_place){true, at, yaw};
}

void oarp_set_layer(oarp_request *request, oarp_layer layer, oarp_shape shape) {
    if (!is_known(request, "oarp_layer", layer, (unsigned)layer < LAYER_COUNT) ||
        !accepts(request, WHOLE, LAYERS[layer]))
        return;
    keep_shape(request, LAYERS[layer], &request->whole->layers[layer], shape);
    request->whole->has_layer[layer] = true;
}

void oarp_set_footprint(oarp_request *request, const oarp_point *corners, size_t count) {
    if (!accepts(request, WHOLE, "footprint") ||
        !accepts_number(request, "footprint's count of corners", (double)count, 3,
                        MOST_BODY_CORNERS))
        return;
    double most = SETTINGS[OARP_CLEARANCE].most;
    for (size_t i = 0; i < count; i++) {
        if (!accepts_number(request, "footprint's x", corners[i].x, -most, most) ||
            !accepts_number(request, "footprint's y", corners[i].y, -most, most))
            return;
        request->whole->footprint[i] = corners[i];
    }
    request->whole->corner_count = count;
    if (!is_footprint(corners, count)) refuse_field(request, "footprint", "has no area");
}

void oarp_set_guide_line(oarp_request *request, oarp_point from, oarp_point to) {
    if (!accepts(request, ZONES, "guide_line") || !accepts_point(request, "guide_line", from) ||
        !accepts_point(request, "guide_line", to))
        return;
    if (!is_guide_line((segment){from, to}))
        refuse_field(request, "guide_line", "has both points in one place, so it has no direction");
    request->has_guide_line = true;
    request->guide_line = (segment){from, to};
}

void oarp_add_work_area(oarp_request *request, oarp_shape area, double angle, size_t edge_passes) {
    const char *field = "a work area";
    if (!accepts(request, WHOLE, field) ||
        !(isnan(angle) || accepts_number(request, "angle", angle, -WIDEST_ANGLE, WIDEST_ANGLE)) ||
        !accepts_number(request, "edge_passes", (double)edge_passes, 0, MOST_EDGE_PASSES))
        return;
    given_whole *whole = request->whole;
    APPEND(request, &whole->work_areas,
           (map_stripes){.has_angle = !isnan(angle),
                         .has_edge_passes = edge_passes > 0,
                         .angle = isnan(angle) ? 0 : angle,
                         .edge_passes = edge_passes});
    if (whole->error.status == OARP_OK)
        keep_shape(request, field, &whole->work_areas.items[whole->work_areas.count - 1].area,
                   area);
}

void oarp_set_search(oarp_request *request, oarp_effort effort, uint64_t seed) {
    if (!accepts(request, WHOLE, "effort") ||
        !accepts_number(request, "effort", effort, OARP_EFFORT_FAST, OARP_EFFORT_THOROUGH))
        return;
    request->whole->effort = effort;
    request->whole->seed = seed;
}

void oarp_set_callbacks(oarp_request *request, void *context, oarp_progress *progress,
                        oarp_cancelled *cancelled, oarp_run_tasks *runner) {
    if (!accepts(request, WHOLE, "a callback")) return;
    request->whole->host = (plan_host){
        .context = context, .progress = progress, .cancelled = cancelled, .run_tasks = runner};
}

void request_trust_shapes(oarp_request *request) {
    if (request) request->whole->shapes_are_trusted = true;
}

void request_skip_stages(oarp_request *request, unsigned stages) {
    if (request) request->whole->skipped_stages = stages;
}
