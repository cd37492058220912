#include "api/plan/stored.h"

#include "api/request/fields.h"
#include "api/spelling.h"

static const char *const ACTIONS[] = {
    [OARP_START] = "start", [OARP_COVER] = "cover", [OARP_TRANSIT] = "transit", NULL};

json_t *stored_parse(span bytes, problem *fault) {
    json_error_t error;
    json_t *json = json_loadb(bytes.data, bytes.size, 0, &error);
    if (!json)
        problem_set(fault, 500, "internal", "The stored plan cannot be read: %s", error.text);
    return json;
}

oarp_waypoint stored_waypoint(const json_t *waypoint) {
    int action = spelling_index(json_string_value(json_object_get(waypoint, "action")), ACTIONS);
    return (oarp_waypoint){.x = number_or(waypoint, "x", 0),
                           .y = number_or(waypoint, "y", 0),
                           .yaw = number_or(waypoint, "yaw", 0),
                           .time = number_or(waypoint, "t", 0),
                           .action = action < 0 ? OARP_TRANSIT : (oarp_action)action};
}

size_t stored_index(const json_t *object, const char *name) {
    return (size_t)json_integer_value(json_object_get(object, name));
}

const char *action_name(oarp_action action) { return ACTIONS[action]; }
