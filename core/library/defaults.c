#include "core/library/defaults.h"

#include <string.h>

/* The service rounds each number to 15 digits, so a value at its limit may lie this far over. */
static const double ROUNDING = 1e-13;

static bool is_setting(const field_spec *field, oarp_setting setting) {
    return field->type == FIELD_NUMBER && field->id == setting;
}

static double given_or(const oarp_request *part, oarp_setting setting, double fallback) {
    const field_value *value = inherited(part, field_with_id(FIELD_NUMBER, setting));
    return value->is_set ? value->number : fallback;
}

static double usual_number(const oarp_request *part, const field_spec *field) {
    bool is_margin = is_setting(field, OARP_CLEARANCE) &&
                     inherited(part, field_with_id(FIELD_FOOTPRINT, 0))->is_set;
    if (field->usual_tools == 0 || is_margin) return in_library_unit(field, field->usual);
    return field->usual_tools * given_or(part, OARP_TOOL_WIDTH, 0);
}

/* A battery or a tank: the field for a full one, and the field for what is left at the start. */
typedef struct {
    oarp_setting full, left;
    const char *meaning;
} store;

static const store STORES[] = {
    {OARP_BATTERY_TIME, OARP_BATTERY_LEFT, "the seconds of driving on a full charge"},
    {OARP_TANK_AREA, OARP_TANK_LEFT, "the square metres that a full tank works"}};
enum { STORE_COUNT = sizeof STORES / sizeof *STORES };

/* What the request says is left, as far as this robot's store holds it, or else a full one. A robot
 * with none may be in a fleet whose others have one. */
static double usually_left(const oarp_request *part, const store *kind) {
    double full = given_or(part, kind->full, INFINITY);
    if (isinf(full) && isfinite(given_or(part->whole->request, kind->full, full))) return INFINITY;
    return lesser(full, given_or(part, kind->left, INFINITY));
}

/* A robot docks at its start, facing any way. */
static field_value usual_dock(const oarp_request *part) {
    field_value dock = *inherited(part, field_with_id(FIELD_PLACE, OARP_PLACE_START));
    dock.place.heading = NAN;
    return part->kind == PART_ROBOT || part->whole->robots.count == 0 ? dock : (field_value){0};
}

field_value value_of(const oarp_request *part, const field_spec *field) {
    for (const store *kind = STORES; kind < STORES + STORE_COUNT; kind++)
        if (is_setting(field, kind->left) && !GIVEN(part, field)->is_set)
            return (field_value){.is_set = true, .number = usually_left(part, kind)};
    const field_value *given = inherited(part, field);
    if (given->is_set || isnan(field->usual)) return *given;
    if (field->type == FIELD_NUMBER)
        return (field_value){.is_set = true, .number = usual_number(part, field)};
    if (field->type == FIELD_PLACE && field->id == OARP_PLACE_DOCK) return usual_dock(part);
    if (field->first_choice == OARP_TURNING_SPOT && given_or(part, OARP_TURNING_RADIUS, 0) > 0)
        return (field_value){.is_set = true, .choice = OARP_TURNING_ROLLING};
    if (!field->first_choice) return *given;
    return (field_value){.is_set = true, .choice = field->first_choice + (unsigned)field->usual};
}

machine_tool tool_of(const oarp_request *request) {
    double width = number_of(request, OARP_TOOL_WIDTH);
    return (machine_tool){.width = width,
                          .length = number_of(request, OARP_TOOL_LENGTH),
                          .offset = number_of(request, OARP_TOOL_OFFSET),
                          .side_offset = number_of(request, OARP_TOOL_SIDE_OFFSET),
                          .is_round = chose(request, OARP_TOOL_ROUND),
                          .overhang = lesser(number_of(request, OARP_TOOL_OVERHANG), width / 2)};
}

machine machine_of(const oarp_request *request) {
    const oarp_ring *footprint = GIVEN(request, field_with_id(FIELD_FOOTPRINT, 0))->shape.rings;
    double clearance = number_of(request, OARP_CLEARANCE);
    machine_body body = footprint
                            ? body_around(footprint->points, footprint->point_count, clearance)
                            : round_body(clearance);
    machine_tool tool = tool_of(request);
    return (machine){.body = body,
                     .tool_bar = tool_bar_of(&body, &tool),
                     .tool = tool,
                     .max_speed = number_of(request, OARP_MAX_SPEED),
                     .acceleration = number_of(request, OARP_ACCELERATION),
                     .turn_rate = number_of(request, OARP_TURN_RATE),
                     .rolls = chose(request, OARP_TURNING_ROLLING),
                     .turning_radius = number_of(request, OARP_TURNING_RADIUS),
                     .reverse_speed = number_of(request, OARP_REVERSE_SPEED),
                     .reverses_only_at_docks = chose(request, OARP_REVERSES_AT_DOCKS)};
}

static double yaw_of(field_value place) {
    return place.is_set && !place.choice ? place.place.heading : NAN;
}

fleet_robot robot_of(const oarp_request *part) {
    field_value start = place_of(part, OARP_PLACE_START), dock = place_of(part, OARP_PLACE_DOCK);
    field_value end = place_of(part, OARP_PLACE_END);
    return (fleet_robot){.has_start = start.is_set,
                         .start = start.place.at,
                         .yaw = yaw_of(start),
                         .has_dock = dock.is_set,
                         .dock = dock.place.at,
                         .dock_yaw = yaw_of(dock),
                         .end = end.choice == OARP_END_DOCK       ? END_AT_DOCK
                                : end.choice == OARP_END_ANYWHERE ? END_ANYWHERE
                                                                  : END_AT_POINT,
                         .end_point = end.place.at,
                         .end_yaw = yaw_of(end),
                         .max_speed = number_of(part, OARP_MAX_SPEED),
                         .battery_time = number_of(part, OARP_BATTERY_TIME),
                         .battery_left = number_of(part, OARP_BATTERY_LEFT),
                         .battery_reserve = number_of(part, OARP_BATTERY_RESERVE),
                         .charge_time = number_of(part, OARP_CHARGE_TIME),
                         .refill_time = number_of(part, OARP_REFILL_TIME),
                         .tank_area = number_of(part, OARP_TANK_AREA),
                         .tank_left = number_of(part, OARP_TANK_LEFT)};
}

static void check_machine(arena *memory, const oarp_request *request) {
    double radius = number_of(request, OARP_TURNING_RADIUS);
    if (radius > 0 && chose(request, OARP_TURNING_SPOT))
        fail(memory, OARP_BAD_FIELD, FACTS("robot.turning_radius", NULL, {"value", radius}),
             "robot.turning_radius is above 0, so the robot cannot turn on the spot, but turning "
             "is \"spot\"; leave one of them out");
    machine_tool tool = tool_of(request);
    if (tool.is_round && tool.length != tool.width)
        fail(memory, OARP_BAD_FIELD, FACTS("robot.tool_length", NULL, {"value", tool.length}),
             "robot.tool_length is for a rectangle, but tool_shape is \"round\": a disc as long as "
             "tool_width; leave one of them out");
}

static void check_tool_limits(arena *memory, const oarp_request *part) {
    for (const field_spec *field = FIELD_TABLE; field < FIELD_TABLE + FIELD_COUNT; field++) {
        if (field->most_tools == 0) continue;
        double value = GIVEN(part, field)->number;
        double most = field->most_tools * number_of(part, OARP_TOOL_WIDTH);
        if (value <= most * (1 + ROUNDING)) continue;
        full_name name = field_name_in(part, field);
        fail(memory, OARP_BAD_FIELD,
             FACTS(name.text, NULL, {"value", value}, {"least", field->least}, {"most", most}),
             "%s is %.15g; it must be from %g to %.12g, which is %g%% of tool_width", name.text,
             value, field->least, most, 100 * field->most_tools);
    }
}

static void check_store(arena *memory, const oarp_request *robot, const store *kind) {
    const field_spec *whole = field_with_id(FIELD_NUMBER, kind->full);
    full_name name = field_name_in(robot, field_with_id(FIELD_NUMBER, kind->left));
    double full = number_of(robot, kind->full), left = number_of(robot, kind->left);
    if (isinf(full) && isfinite(left))
        fail(memory, OARP_BAD_FIELD, FACTS(name.text, NULL, {"value", left}), "%s needs %s, %s",
             name.text, whole->name, kind->meaning);
    if (left > full)
        fail(memory, OARP_BAD_FIELD, FACTS(name.text, NULL, {"value", left}, {"most", full}),
             "%s is %.15g, more than the %.15g of %s, %s", name.text, left, full, whole->name,
             kind->meaning);
}

static void check_robot(arena *memory, const oarp_request *robot) {
    for (size_t i = 0; i < STORE_COUNT; i++) check_store(memory, robot, &STORES[i]);
    const oarp_request *first = robot_named(robot, robot->name);
    full_name name = name_in(robot, "name");
    if (first && first != robot)
        fail(memory, OARP_BAD_FIELD, FACTS(name.text, NULL, {"robot", first->index}),
             "%s is also the name of fleet[%zu]; give each robot its own", name.text, first->index);
}

static void check_zone(arena *memory, const oarp_request *zone) {
    check_tool_limits(memory, zone);
    full_name name = name_in(zone, "robot");
    if (zone->robot && !robot_named(zone, zone->robot))
        fail(memory, OARP_BAD_FIELD, FIELD(name.text),
             "%s is the name of no robot in fleet; give a robot that name, or leave it out",
             name.text);
}

static void check_request(arena *memory, void *argument) {
    const oarp_request *request = argument;
    const given_whole *whole = request->whole;
    if (request->kind != PART_WHOLE)
        fail(memory, OARP_BAD_FIELD, NO_FACTS,
             "a robot or a zone cannot be planned; plan its request");
    check_machine(memory, request);
    check_tool_limits(memory, request);
    for (size_t i = 0; i < whole->robots.count; i++)
        check_tool_limits(memory, whole->robots.items[i]);
    for (size_t i = 0; i < whole->zones.count; i++) check_zone(memory, whole->zones.items[i]);
    for (size_t i = 0; i < robot_count(request); i++) check_robot(memory, robot_at(request, i));
}

bool fields_agree(const oarp_request *request, oarp_error *error) {
    *error = request ? request->whole->error : NO_MEMORY_FOR_REQUEST;
    return request && run_step(check_request, (void *)request, error);
}
