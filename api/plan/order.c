#include "api/plan/order.h"

#include <math.h>

#include "api/map/geometry.h"
#include "api/request/earlier.h"
#include "api/request/machine.h"
#include "api/request/robots.h"
#include "api/request/zones.h"
#include "core/library/resolved.h"

/* These tables serve the request, its `robot`, each of its fleet and each zone. */
static const struct {
    const char *field;
    oarp_setting setting;
    bool in_degrees;
} NUMBERS[] = {
    {"tool_length", OARP_TOOL_LENGTH, false},     {"tool_offset", OARP_TOOL_OFFSET, false},
    {"clearance", OARP_CLEARANCE, false},         {"turning_radius", OARP_TURNING_RADIUS, false},
    {"reverse_speed", OARP_REVERSE_SPEED, false}, {"max_speed", OARP_MAX_SPEED, false},
    {"acceleration", OARP_ACCELERATION, false},   {"turn_rate_deg", OARP_TURN_RATE, true},
    {"battery_time", OARP_BATTERY_TIME, false},   {"battery_left", OARP_BATTERY_LEFT, false},
    {"coverage", OARP_COVERAGE, false},           {"overlap", OARP_OVERLAP, false},
    {"sweep_angle_deg", OARP_SWEEP_ANGLE, true},  {"edge_passes", OARP_EDGE_PASSES, false},
    {"tool_overhang", OARP_TOOL_OVERHANG, false}, {"battery_reserve", OARP_BATTERY_RESERVE, false}};

static const struct {
    const char *field, *word;
    oarp_choice choice;
} CHOICES[] = {{"turning", "rolling", OARP_TURNING_ROLLING},
               {"tool_shape", "round", OARP_TOOL_ROUND},
               {"pattern", "tidy", OARP_PATTERN_TIDY},
               {"pattern", "quickest", OARP_PATTERN_QUICKEST},
               {"pattern", "stripes", OARP_PATTERN_STRIPES},
               {"edge_order", "any", OARP_EDGE_ORDER_ANY},
               {"edge_order", "first", OARP_EDGE_ORDER_FIRST},
               {"edge_order", "last", OARP_EDGE_ORDER_LAST},
               {"edge_direction", "clockwise", OARP_EDGE_CLOCKWISE},
               {"edge_direction", "anticlockwise", OARP_EDGE_ANTICLOCKWISE},
               {"outside", "drive", OARP_OUTSIDE_DRIVE},
               {"zone_order", "given", OARP_ZONE_ORDER_GIVEN},
               {"end", "dock", OARP_END_DOCK},
               {"end", "anywhere", OARP_END_ANYWHERE},
               {"method", "oarp", OARP_METHOD_OARP},
               {"solver", "glpk", OARP_SOLVER_GLPK}};

static const char *const PLACES[] = {
    [OARP_PLACE_START] = "start", [OARP_PLACE_DOCK] = "dock", [OARP_PLACE_END] = "end"};
static const char *const LAYERS[] = {
    [OARP_AREA] = "area", [OARP_KEEP_OUT] = "keep_out", [OARP_TOOL_OFF] = "tool_off"};

/* The one word among numbers is a coverage of "auto", which is 0. */
static void set_numbers(oarp_request *part, const json_t *given) {
    for (size_t i = 0; i < sizeof NUMBERS / sizeof *NUMBERS; i++) {
        const json_t *field = json_object_get(given, NUMBERS[i].field);
        double value = json_number_value(field);
        if (field && !json_is_null(field))
            oarp_set(part, NUMBERS[i].setting, NUMBERS[i].in_degrees ? value / 180 * PI : value);
    }
}

static void set_fields(oarp_request *part, const json_t *given) {
    set_numbers(part, given);
    for (size_t i = 0; i < sizeof CHOICES / sizeof *CHOICES; i++)
        if (is_word(json_object_get(given, CHOICES[i].field), CHOICES[i].word))
            oarp_choose(part, CHOICES[i].choice);
    for (oarp_place place = OARP_PLACE_START; place <= OARP_PLACE_END; place++) {
        const json_t *at = json_object_get(given, PLACES[place]);
        if (json_is_object(at))
            oarp_set_place(part, place, point_from_json(at), number_or(at, "yaw", NAN));
    }
    const json_t *line = json_object_get(given, "guide_line");
    if (json_is_array(line))
        oarp_set_guide_line(part, point_from_json(json_array_get(line, 0)),
                            point_from_json(json_array_get(line, 1)));
}

static void set_robots(oarp_request *request, const json_t *given) {
    const json_t *robot = json_object_get(given, "robot"), *fleet = json_object_get(given, "fleet");
    set_fields(request, robot);
    oarp_point corners[MOST_BODY_CORNERS];
    size_t count = footprint_corners(json_object_get(robot, "footprint"), corners);
    if (count > 0) oarp_set_footprint(request, corners, count);
    for (size_t i = 0; i < json_array_size(fleet); i++)
        set_fields(oarp_add_robot(request), json_array_get(fleet, i));
}

static void set_search(oarp_request *request, const json_t *given) {
    const json_t *effort = json_object_get(given, "effort");
    oarp_set_search(request,
                    is_word(effort, "fast")       ? OARP_EFFORT_FAST
                    : is_word(effort, "thorough") ? OARP_EFFORT_THOROUGH
                                                  : OARP_EFFORT_NORMAL,
                    (uint64_t)json_integer_value(json_object_get(given, "seed")));
}

static void set_map(oarp_request *request, const map *source) {
    oarp_set_layer(request, OARP_DRIVE_ONLY, source->drive_only);
    oarp_set_layer(request, OARP_OBSTACLES, source->obstacles);
    for (size_t i = 0; i < source->stripes_count; i++) {
        const map_stripes *own = &source->stripes[i];
        oarp_add_work_area(request, own->area, own->has_angle ? fmod(own->angle, 2 * PI) : NAN,
                           own->has_edge_passes ? own->edge_passes : 0);
    }
}

static void set_host(oarp_request *request, const plan_host *host) {
    oarp_set_callbacks(request, host->context, host->progress, host->cancelled, host->run_tasks);
    oarp_set(request, OARP_MAX_CELLS, (double)host->max_cells);
    oarp_set(request, OARP_MAX_BYTES, (double)host->max_bytes);
}

static bool set_layers(oarp_request *request, const plan_order *order, problem *fault) {
    for (oarp_layer layer = OARP_AREA; layer <= OARP_TOOL_OFF; layer++) {
        oarp_shape shape;
        if (!request_zone(order->request, LAYERS[layer], &order->map->frame, &shape, fault))
            return false;
        oarp_set_layer(request, layer, shape);
        shape_free(&shape);
    }
    return true;
}

/* `parts` is the request, which takes the zones, and then each zone: as legs number them. */
static bool add_zones(oarp_request **parts, const plan_order *order, problem *fault) {
    const json_t *zones = json_object_get(order->request, "zones");
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const json_t *zone = json_array_get(zones, i);
        oarp_shape area;
        if (!request_zone(zone, "area", &order->map->frame, &area, fault)) return false;
        parts[i + 1] =
            oarp_add_zone(parts[0], json_string_value(json_object_get(zone, "name")), area);
        set_fields(parts[i + 1], zone);
        shape_free(&area);
    }
    return true;
}

static bool add_leg(oarp_request *part, const swept_leg *leg) {
    oarp_request *by = oarp_request_new(leg->tool.width);
    if (!by) return false;
    oarp_set(by, OARP_TOOL_LENGTH, leg->tool.length);
    oarp_set(by, OARP_TOOL_OFFSET, leg->tool.offset);
    if (leg->tool.is_round) oarp_choose(by, OARP_TOOL_ROUND);
    (leg->is_assumed ? oarp_add_followed : oarp_add_swept)(part, leg->from, leg->to, leg->curvature,
                                                           by);
    oarp_request_free(by);
    return true;
}

static bool add_earlier_work(oarp_request *const *parts, span state, json_t *warnings,
                             problem *fault) {
    earlier_work work = {0};
    bool added = earlier_work_read(state, &work, fault) &&
                 (!work.warnings || json_array_extend(warnings, work.warnings) == 0 ||
                  problem_no_memory(fault));
    for (size_t i = 0; added && i < work.swept_count; i++)
        added = add_leg(parts[work.swept[i].zone], &work.swept[i]) || problem_no_memory(fault);
    for (size_t r = 0; added && r < work.remaining_count; r++)
        for (size_t i = 0; i < work.remaining[r].waypoint_count; i++) {
            const oarp_leg *to = &work.remaining[r].waypoints[i];
            oarp_add_remaining(parts[to->zone], (oarp_point){to->x, to->y}, to->action);
        }
    earlier_work_free(&work);
    return added;
}

oarp_request *order_request(const plan_order *order, const plan_host *host, json_t *warnings,
                            problem *fault) {
    oarp_request *request = oarp_request_new(request_robot_number(order->request, "tool_width"));
    oarp_request *parts[1 + MAX_ZONES] = {request};
    request_trust_shapes(request);
    set_fields(request, order->request);
    set_robots(request, order->request);
    set_search(request, order->request);
    set_map(request, order->map);
    set_host(request, host);
    request_skip_stages(request, order->skipped_stages);
    if ((request || problem_no_memory(fault)) && set_layers(request, order, fault) &&
        add_zones(parts, order, fault) &&
        add_earlier_work(parts, order->resume_state, warnings, fault))
        return request;
    oarp_request_free(request);
    return NULL;
}
