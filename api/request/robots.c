#include "api/request/robots.h"

#include <math.h>

#include "api/request/machine.h"
#include "api/spelling.h"
#include "core/request/request.h"

enum { MAX_FLEET = 64, MAX_NAME_BYTES = 200 };

const char *const ROBOT_FIELDS[] = {"tool_width",
                                    "clearance",
                                    "max_speed",
                                    "acceleration",
                                    "turn_rate_deg",
                                    "battery_time",
                                    "battery_left",
                                    "turning",
                                    "turning_radius",
                                    "reverse_speed",
                                    "footprint",
                                    "tool_shape",
                                    "tool_length",
                                    "tool_offset",
                                    "tool_overhang",
                                    "battery_reserve",
                                    NULL};
static const char *const MEMBER_FIELDS[] = {"name",      "start",        "dock",         "end",
                                            "max_speed", "battery_time", "battery_left", NULL};
static const char *const ENDS[] = {"dock", "anywhere", NULL};

static const field_range TOOL_WIDTH = {0.001, 1000, " (metres)"};

static const field_range SPEED = {0.001, 1000, " (metres a second)"};
static const field_range ACCELERATION = {0.001, 1000, " (metres a second squared)"};
static const field_range TURN_RATE = {0.01, 1e5, " (degrees a second)"};
static const field_range BATTERY_TIME = {0.001, 1e9, " (seconds)"};
static const field_range BATTERY_LEFT = {0, 1e9, " (seconds)"};
static const field_range BATTERY_RESERVE = {0, MOST_BATTERY_RESERVE, " (of a full charge)"};

static bool battery_adds_up(const fields *robot) {
    double time = number_or(robot->canonical, "battery_time", NAN);
    double left = number_or(robot->canonical, "battery_left", NAN);
    if (isnan(left) || left <= time) return true;
    field_path path = field_path_of(robot, "battery_left");
    if (isnan(time))
        return problem_field(robot->fault, path.text,
                             "needs battery_time, the seconds of driving on a full charge.");
    return problem_field(robot->fault, path.text,
                         "is %.15g s, more than the %.15g s of a full charge (battery_time).", left,
                         time);
}

bool check_robot(const fields *request) {
    fields robot;
    if (!field_get(request, "robot"))
        return problem_field(request->fault, "robot.tool_width",
                             "is required, as in \"robot\": {\"tool_width\": 0.8}.");
    if (!field_enter(request, "robot", ROBOT_FIELDS, &robot) ||
        !field_require(&robot, "tool_width", "0.8") ||
        !field_number(&robot, "tool_width", TOOL_WIDTH, NAN))
        return false;
    return check_machine(&robot) &&
           field_number(&robot, "acceleration", ACCELERATION, USUAL_ACCELERATION) &&
           field_number(&robot, "turn_rate_deg", TURN_RATE, USUAL_TURN_RATE_DEG) &&
           field_number(&robot, "battery_reserve", BATTERY_RESERVE, USUAL_BATTERY_RESERVE);
}

/* What a robot takes if it does not say. Any may be NULL. */
typedef struct {
    const json_t *start, *dock, *end;
} stops;

static const json_t *member(const json_t *object, const char *name) {
    const json_t *value = json_object_get(object, name);
    return json_is_null(value) ? NULL : value;
}

static const json_t *either(const json_t *first, const json_t *second) {
    return first ? first : second;
}

/* Where a robot's speed, battery and charge come from if it does not give them. */
typedef struct {
    const fields *shared;  /* the request's `robot`; NULL for that itself */
    const json_t *earlier; /* what it had in the resumed job; may be NULL */
    bool keeps_charge;
} power_sources;

static double default_of(const fields *robot, power_sources from, const char *name, double usual) {
    if (from.shared) usual = number_or(from.shared->canonical, name, usual);
    bool is_named = json_object_get(robot->given, name) ||
                    (from.shared && json_object_get(from.shared->given, name));
    return from.earlier && !is_named ? number_or(from.earlier, name, from.shared ? NAN : usual)
                                     : usual;
}

static bool check_power(const fields *robot, power_sources from) {
    if (!field_number(robot, "max_speed", SPEED,
                      default_of(robot, from, "max_speed", USUAL_SPEED)) ||
        !field_number(robot, "battery_time", BATTERY_TIME,
                      default_of(robot, from, "battery_time", NAN)))
        return false;
    double full = number_or(robot->canonical, "battery_time", NAN), left = NAN;
    if (from.shared && field_get(from.shared, "battery_left"))
        left = number_or(from.shared->canonical, "battery_left", NAN);
    else if (from.keeps_charge && !isnan(full))
        left = number_or(from.earlier, "battery_left", NAN);
    /* A charge that is handed down is no more than this robot's battery holds. */
    return field_number(robot, "battery_left", BATTERY_LEFT, fmin(full, left));
}

static fields shared_robot(const fields *request) {
    return (fields){field_get(request, "robot"), json_object_get(request->canonical, "robot"),
                    field_path_of(request, "robot"), request->fault};
}

static bool check_end(const fields *robot, map_places *where, const json_t *fallback) {
    const json_t *given = field_get(robot, "end");
    if (json_is_object(given) || (!given && fallback))
        return field_point(robot, "end", where, fallback);
    if (given && !is_word(given, "dock") && !is_word(given, "anywhere"))
        return field_must_be(robot, "end", "\"dock\", \"anywhere\" or a point");
    return field_choice(robot, "end", ENDS);
}

static bool check_stops(const fields *robot, map_places *where, stops fallback) {
    if (!field_point(robot, "start", where, fallback.start) ||
        !field_point(robot, "dock", where, fallback.dock))
        return false;
    const json_t *start = member(robot->canonical, "start");
    if (start && !member(robot->canonical, "dock")) {
        json_t *dock = json_deep_copy(start);
        json_object_del(dock, "yaw");
        if (!field_put(robot, "dock", dock)) return false;
    }
    return check_end(robot, where, fallback.end);
}

/* A name outlasts a change to the fleet, where a place in the list does not. */
static const json_t *earlier_self(const json_t *earlier_robots, const json_t *name, size_t index) {
    for (size_t i = 0; name && i < json_array_size(earlier_robots); i++)
        if (json_equal(name, member(json_array_get(earlier_robots, i), "name")))
            return json_array_get(earlier_robots, i);
    const json_t *same_place = json_array_get(earlier_robots, index);
    return name && member(same_place, "name") ? NULL : same_place;
}

static stops stops_by_default(const json_t *map_dock, const json_t *earlier_robots,
                              const json_t *name, size_t index) {
    const json_t *earlier = earlier_self(earlier_robots, name, index);
    return (stops){.start = either(member(earlier, "start"), map_dock),
                   .dock = member(either(earlier, json_array_get(earlier_robots, 0)), "dock")};
}

static bool name_is_new(const fields *request, const fields *robot, size_t index) {
    const json_t *name = member(robot->canonical, "name");
    for (size_t i = 0; name && i < index; i++)
        if (json_equal(name, request_robot_field(request->canonical, i, "name")))
            return problem_field(robot->fault, field_path_of(robot, "name").text,
                                 "is also the name of fleet[%zu]. Give each robot its own.", i);
    return true;
}

static bool keeps_to_own_fields(const fields *request, size_t index) {
    const json_t *given = json_array_get(field_get(request, "fleet"), index);
    for (const char *const *name = ROBOT_FIELDS; *name; name++) {
        if (!json_object_get(given, *name) || spelling_index(*name, MEMBER_FIELDS) >= 0) continue;
        field_path path;
        snprintf(path.text, sizeof path.text, "fleet[%zu].%s", index, *name);
        return problem_field(request->fault, path.text,
                             "is not a known field. The nearest is robot.%s, which the whole fleet "
                             "shares.",
                             *name);
    }
    return true;
}

static bool fleet_has_name(const json_t *fleet, const json_t *name) {
    for (size_t i = 0; i < json_array_size(fleet); i++)
        if (json_equal(name, member(json_array_get(fleet, i), "name"))) return true;
    return false;
}

/* If a new name comes as an old one goes, it may be a slip, and the robot is far from any dock. */
static bool is_placed(const fields *request, const fields *robot, const json_t *earlier_robots,
                      size_t index) {
    const json_t *name = member(robot->canonical, "name");
    if (!name || field_get(robot, "start") || field_get(request, "start") ||
        earlier_self(earlier_robots, name, index))
        return true;
    for (size_t i = 0; i < json_array_size(earlier_robots); i++) {
        const json_t *gone = member(json_array_get(earlier_robots, i), "name");
        if (gone && !fleet_has_name(field_get(request, "fleet"), gone))
            return problem_field(robot->fault, field_path_of(robot, "name").text,
                                 "is not in the resumed job, whose robot \"%s\" is now left out. "
                                 "Use that name, or give the new robot a start.",
                                 json_string_value(gone));
    }
    return true;
}

static bool check_member(const fields *request, size_t index, map_places *where,
                         const json_t *map_dock, const json_t *earlier_robots) {
    fields robot;
    if (!keeps_to_own_fields(request, index) ||
        !field_enter_item(request, "fleet", index, MEMBER_FIELDS, &robot) ||
        !field_text(&robot, "name", MAX_NAME_BYTES) || !name_is_new(request, &robot, index) ||
        !is_placed(request, &robot, earlier_robots, index))
        return false;

    const json_t *shared = request->canonical;
    stops fallback =
        stops_by_default(map_dock, earlier_robots, member(robot.canonical, "name"), index);
    fallback = (stops){either(member(shared, "start"), fallback.start),
                       either(member(shared, "dock"), fallback.dock), member(shared, "end")};
    fields model = shared_robot(request);
    const json_t *earlier = earlier_self(earlier_robots, member(robot.canonical, "name"), index);
    return check_stops(&robot, where, fallback) &&
           check_power(&robot, (power_sources){&model, earlier, true}) && battery_adds_up(&robot);
}

bool check_fleet(const fields *request, map_places *where, const json_t *map_dock,
                 const json_t *earlier_robots) {
    const json_t *fleet = field_get(request, "fleet");
    fields robot = shared_robot(request);
    if (!check_power(&robot, (power_sources){NULL, json_array_get(earlier_robots, 0), !fleet}))
        return false;
    if (!fleet)
        return battery_adds_up(&robot) &&
               check_stops(request, where, stops_by_default(map_dock, earlier_robots, NULL, 0)) &&
               field_put(request, "fleet", json_null());

    if (!field_point(request, "start", where, NULL) || !field_point(request, "dock", where, NULL) ||
        !check_end(request, where, NULL) || !field_list(request, "fleet", 1, MAX_FLEET))
        return false;
    for (size_t i = 0; i < json_array_size(fleet); i++)
        if (!check_member(request, i, where, map_dock, earlier_robots)) return false;
    return true;
}

size_t request_robot_count(const json_t *request) {
    const json_t *fleet = member(request, "fleet");
    return fleet ? json_array_size(fleet) : 1;
}

const json_t *request_robot_field(const json_t *request, size_t robot, const char *name) {
    const json_t *fleet = member(request, "fleet");
    if (fleet) return member(json_array_get(fleet, robot), name);
    return either(member(request, name), member(member(request, "robot"), name));
}

double request_robot_number(const json_t *request, const char *name) {
    return number_or(member(request, "robot"), name, 0);
}
