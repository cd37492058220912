#include "api/plan/stored.h"

#include <stdlib.h>

#include "api/request/fields.h"
#include "api/spelling.h"
#include "api/text.h"

static const char *const ACTIONS[] = {
    [OARP_START] = "start", [OARP_COVER] = "cover", [OARP_TRANSIT] = "transit", NULL};

json_t *stored_parse(span bytes, problem *fault) {
    json_error_t error;
    json_t *json = json_loadb(bytes.data, bytes.size, 0, &error);
    if (!json)
        problem_set(fault, 500, "internal", "The stored plan cannot be read: %s", error.text);
    return json;
}

/* No string can hold the mark, as its quotes would be escaped. */
json_t *stored_parse_routes(span plan, problem *fault) {
    size_t end = text_find(plan, ",\"partition\":{");
    if (end == plan.size) return stored_parse(plan, fault);
    buffer head = {0};
    buffer_append(&head, plan.data, end);
    buffer_text(&head, "}");
    json_t *json = head.failed ? NULL : stored_parse(buffer_span(&head), fault);
    if (head.failed) problem_no_memory(fault);
    buffer_free(&head);
    return json;
}

oarp_leg stored_waypoint(const json_t *waypoint) {
    int action = spelling_index(json_string_value(json_object_get(waypoint, "action")), ACTIONS);
    return (oarp_leg){.x = number_or(waypoint, "x", 0),
                      .y = number_or(waypoint, "y", 0),
                      .yaw = number_or(waypoint, "yaw", 0),
                      .time = number_or(waypoint, "t", 0),
                      .action = action < 0 ? OARP_TRANSIT : (oarp_action)action,
                      .curvature = number_or(waypoint, "curvature", 0),
                      .reverse = json_is_true(json_object_get(waypoint, "reverse")),
                      .edge = json_is_true(json_object_get(waypoint, "edge"))};
}

static oarp_leg read_waypoint(const json_t *json, const json_t *zones) {
    oarp_leg waypoint = stored_waypoint(json);
    size_t zone = stored_index(json, "zone");
    if (zones) zone = stored_index(json_array_get(zones, zone), "index");
    waypoint.zone = json_object_get(json, "zone") ? zone + 1 : 0;
    return waypoint;
}

static oarp_route read_route(const json_t *route, const json_t *zones, oarp_leg *waypoints) {
    const json_t *list = json_object_get(route, "waypoints");
    size_t count = json_array_size(list);
    for (size_t i = 0; i < count; i++) waypoints[i] = read_waypoint(json_array_get(list, i), zones);
    waypoints[0].action = OARP_START;
    return (oarp_route){.robot = stored_index(route, "robot"),
                        .trip = stored_index(route, "trip"),
                        .duration = waypoints[count - 1].time - waypoints[0].time,
                        .waypoints = waypoints,
                        .waypoint_count = count};
}

bool stored_routes_read(const json_t *list, const json_t *zones, stored_routes *routes) {
    size_t count = json_array_size(list), total = 0;
    for (size_t i = 0; i < count; i++)
        total += json_array_size(json_object_get(json_array_get(list, i), "waypoints"));
    *routes = (stored_routes){calloc(count + 1, sizeof *routes->items), count,
                              calloc(total + 1, sizeof *routes->waypoints),
                              calloc(count + 1, sizeof *routes->stays)};
    if (!routes->items || !routes->waypoints || !routes->stays) return false;
    oarp_leg *next = routes->waypoints;
    double docked = 0;
    for (size_t i = 0; i < count; next += routes->items[i++].waypoint_count) {
        const json_t *waypoints = json_object_get(json_array_get(list, i), "waypoints");
        routes->items[i] = read_route(json_array_get(list, i), zones, next);
        if (routes->items[i].trip > 0)
            routes->stays[i] = number_or(json_array_get(waypoints, 0), "clock", 0) - docked;
        docked = number_or(json_array_get(waypoints, json_array_size(waypoints) - 1), "clock", 0);
    }
    return true;
}

void stored_routes_free(stored_routes *routes) {
    free(routes->items);
    free(routes->waypoints);
    free(routes->stays);
}

size_t stored_index(const json_t *object, const char *name) {
    return (size_t)json_integer_value(json_object_get(object, name));
}

const char *action_name(oarp_action action) { return ACTIONS[action]; }
