/* From a canonical request to the planner, and from its answer to bytes. */
#include <math.h>
#include <stdlib.h>

#include "api/map/geometry.h"
#include "api/plan/plan.h"
#include "api/plan/wording.h"
#include "api/plan/write.h"
#include "api/request/machine.h"
#include "api/request/resume.h"
#include "api/request/robots.h"
#include "core/base/clock.h"
#include "core/base/geometry.h"

static const double MICROSECONDS = 1e6;

static double radians(double degrees) { return degrees / 180 * PI; }

static double battery_seconds(const json_t *request, size_t robot, const char *name) {
    const json_t *seconds = request_robot_field(request, robot, name);
    return seconds ? json_number_value(seconds) : INFINITY;
}

static fleet_robot read_robot(const json_t *request, size_t robot) {
    const json_t *start = request_robot_field(request, robot, "start");
    const json_t *dock = request_robot_field(request, robot, "dock");
    const json_t *end = request_robot_field(request, robot, "end");
    return (fleet_robot){.has_start = start != NULL,
                         .has_yaw = json_object_get(start, "yaw") != NULL,
                         .has_dock = dock != NULL,
                         .start = point_from_json(start),
                         .dock = point_from_json(dock),
                         .yaw = number_or(start, "yaw", 0),
                         .end = json_is_object(end)        ? END_AT_POINT
                                : is_word(end, "anywhere") ? END_ANYWHERE
                                                           : END_AT_DOCK,
                         .end_point = point_from_json(end),
                         .has_dock_yaw = json_object_get(dock, "yaw") != NULL,
                         .has_end_yaw = json_object_get(end, "yaw") != NULL,
                         .dock_yaw = number_or(dock, "yaw", 0),
                         .end_yaw = number_or(end, "yaw", 0),
                         .max_speed =
                             json_number_value(request_robot_field(request, robot, "max_speed")),
                         .battery_time = battery_seconds(request, robot, "battery_time"),
                         .battery_left = battery_seconds(request, robot, "battery_left")};
}

static plan_pattern read_pattern(const json_t *holder) {
    const json_t *pattern = json_object_get(holder, "pattern");
    return is_word(pattern, "stripes")    ? PATTERN_STRIPES
           : is_word(pattern, "quickest") ? PATTERN_QUICKEST
                                          : PATTERN_TIDY;
}

static segment read_guide_line(const json_t *line) {
    return (segment){point_from_json(json_array_get(line, 0)),
                     point_from_json(json_array_get(line, 1))};
}

/* All but the fleet, the zones and the earlier work, which need memory. */
static plan_request read_settings(const json_t *request) {
    const json_t *effort = json_object_get(request, "effort");
    const json_t *guide = json_object_get(request, "guide_line");
    const json_t *order = json_object_get(request, "edge_order");
    const json_t *direction = json_object_get(request, "edge_direction");
    return (plan_request){
        .robot = request_machine(request),
        .coverage = number_or(request, "coverage", 0),
        .method =
            is_word(json_object_get(request, "method"), "oarp") ? METHOD_OARP : METHOD_REFINED,
        .solver =
            is_word(json_object_get(request, "solver"), "glpk") ? SOLVER_GLPK : SOLVER_MATCHING,
        .effort = is_word(effort, "fast")       ? OARP_EFFORT_FAST
                  : is_word(effort, "thorough") ? OARP_EFFORT_THOROUGH
                                                : OARP_EFFORT_NORMAL,
        .seed = (uint64_t)json_integer_value(json_object_get(request, "seed")),
        .pattern = read_pattern(request),
        .has_guide_line = json_is_array(guide),
        .guide_line = read_guide_line(guide),
        .edge_order = is_word(order, "any")     ? EDGES_ANYTIME
                      : is_word(order, "first") ? EDGES_FIRST
                      : is_word(order, "last")  ? EDGES_LAST
                                                : EDGES_UNSAID,
        .edge_direction = is_word(direction, "clockwise")       ? EDGES_CLOCKWISE
                          : is_word(direction, "anticlockwise") ? EDGES_ANTICLOCKWISE
                                                                : EDGES_EITHER_WAY,
        .drives_outside = is_word(json_object_get(request, "outside"), "drive"),
        .zones_in_order = is_word(json_object_get(request, "zone_order"), "given"),
        .has_sweep_angle = json_is_number(json_object_get(request, "sweep_angle_deg")),
        .sweep_angle = radians(number_or(request, "sweep_angle_deg", 0)),
        .overlap = number_or(request, "overlap", 0),
        .edge_passes = (size_t)number_or(request, "edge_passes", 0)};
}

/* A zone's own direction, of either kind, replaces the request's. */
static plan_zone read_zone_settings(const json_t *given, const plan_request *request) {
    plan_zone zone = zone_like(request);
    const json_t *guide = json_object_get(given, "guide_line");
    zone.name = json_string_value(json_object_get(given, "name"));
    zone.max_speed = number_or(given, "max_speed", INFINITY);
    if (json_object_get(given, "pattern")) zone.pattern = read_pattern(given);
    if (guide || json_object_get(given, "sweep_angle_deg")) {
        zone.has_guide_line = guide != NULL;
        zone.guide_line = read_guide_line(guide);
        zone.has_sweep_angle = json_object_get(given, "sweep_angle_deg") != NULL;
        zone.sweep_angle = radians(number_or(given, "sweep_angle_deg", 0));
    }
    if (json_object_get(given, "coverage")) zone.coverage = number_or(given, "coverage", 0);
    zone.edge_passes = (size_t)number_or(given, "edge_passes", (double)zone.edge_passes);
    zone.overlap = number_or(given, "overlap", zone.overlap);
    return zone;
}

/* Release with free_zones, after a failure too. */
static bool read_zones(const json_t *given, const map_frame *frame, plan_request *request,
                       problem *fault) {
    plan_zone *zones = calloc(json_array_size(given) + 1, sizeof *zones);
    if (!zones) return problem_no_memory(fault);
    request->zones = zones;
    request->zone_count = json_array_size(given);
    for (size_t i = 0; i < request->zone_count; i++) {
        zones[i] = read_zone_settings(json_array_get(given, i), request);
        if (!request_zone(json_array_get(given, i), "area", frame, &zones[i].area, fault))
            return false;
    }
    return true;
}

static void free_zones(plan_request *request) {
    plan_zone *zones = (plan_zone *)request->zones;
    for (size_t i = 0; i < request->zone_count; i++) shape_free(&zones[i].area);
    free(zones);
}

static void explain_failure(const oarp_error *error, const json_t *request, problem *fault) {
    problem_from_core(fault, error);
    reworded detail = reword_for_request(fault->detail, request);
    bool resumes = json_is_object(json_object_get(request, "resume"));
    const char *hint = resumes && error->status == OARP_START_BLOCKED
                           ? " (with no start, a resumed robot is at the waypoint that it reached)"
                           : "";
    problem_set(fault, fault->status, fault->code, "%s%s", detail.text, hint);
}

static oarp_plan *run_planner(const plan_order *order, const plan_host *host, problem *fault) {
    const map_frame *frame = &order->map->frame;
    plan_request request = read_settings(order->request);
    request.drive_only = order->map->drive_only;
    request.stripes = order->map->stripes;
    request.stripes_count = order->map->stripes_count;
    request.obstacles = order->map->obstacles;
    request.skipped_stages = order->skipped_stages;
    request.fleet_size = request_robot_count(order->request);
    fleet_robot *fleet = calloc(request.fleet_size, sizeof *fleet);
    if (!fleet) {
        problem_no_memory(fault);
        return NULL;
    }
    for (size_t i = 0; i < request.fleet_size; i++) fleet[i] = read_robot(order->request, i);
    request.fleet = fleet;

    oarp_plan *plan = NULL;
    earlier_work earlier = {0};
    if (request_zone(order->request, "area", frame, &request.area, fault) &&
        request_zone(order->request, "keep_out", frame, &request.keep_out, fault) &&
        request_zone(order->request, "tool_off", frame, &request.tool_off, fault) &&
        read_zones(json_object_get(order->request, "zones"), frame, &request, fault) &&
        earlier_work_read(order->resume_state, &earlier, fault)) {
        request.swept = earlier.swept;
        request.swept_count = earlier.swept_count;
        request.remaining = earlier.remaining;
        request.remaining_count = earlier.remaining_count;
        oarp_error error = {0};
        plan = plan_floor(&order->map->floor, &request, host, &error);
        if (!plan) explain_failure(&error, order->request, fault);
    }
    earlier_work_free(&earlier);
    shape_free(&request.area);
    shape_free(&request.keep_out);
    shape_free(&request.tool_off);
    free_zones(&request);
    free(fleet);
    return plan;
}

static bool warn_of_ignored(const json_t *request, json_t *warnings) {
    plan_request settings = read_settings(request);
    bool paper = settings.method == METHOD_OARP;
    const char *paper_only = "method \"oarp\" drives the grid's ranks and nothing else. Use "
                             "\"refined\".";

    const struct {
        bool ignored;
        const char *field, *reason;
    } options[] = {{paper && settings.coverage > 0, "coverage", paper_only},
                   {paper && settings.edge_passes > 0, "edge_passes", paper_only}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].ignored && !warning_add(warnings, "option_ignored", "%s was ignored: %s",
                                               options[i].field, options[i].reason))
            return false;
    return true;
}

static bool list_warnings(const oarp_plan *plan, const json_t *request, json_t *warnings) {
    for (size_t i = 0; i < plan->notes.warning_count; i++) {
        reworded detail = reword_for_request(plan->notes.warnings[i].detail, request);
        if (!warning_add(warnings, plan->notes.warnings[i].code, "%s", detail.text)) return false;
    }
    return warn_of_ignored(request, warnings);
}

/* Most callers never look at the answer to their upload. */
static bool repeat_warnings(const map *source, json_t *warnings) {
    json_t *copies = json_deep_copy(source->warnings);
    bool done = !source->warnings || json_array_extend(warnings, copies) == 0;
    json_decref(copies);
    return done;
}

static int add_time(json_t *timing, const char *stage, double seconds) {
    seconds += number_or(timing, stage, 0);
    return json_object_set_new(timing, stage,
                               json_real(round(seconds * MICROSECONDS) / MICROSECONDS));
}

static bool record_timing(const oarp_plan *plan, double total, json_t *timing) {
    int failed = 0;
    for (size_t i = 0; i < plan->notes.stage_count; i++)
        failed |= add_time(timing, plan->notes.timing[i].stage, plan->notes.timing[i].seconds);
    json_object_del(timing, "total");
    return (failed | add_time(timing, "total", total)) == 0;
}

bool plan_make(const plan_order *order, const plan_host *host, made_plan *made, problem *fault) {
    double began = clock_steady();
    *made = (made_plan){0};
    oarp_plan *plan = run_planner(order, host, fault);
    if (!plan) return false;

    made->warnings = json_array();
    made->summary = summary_json(plan);
    made->timing = json_object();
    bool done =
        ((made->summary && list_warnings(plan, order->request, made->warnings) &&
          repeat_warnings(order->map, made->warnings)) ||
         problem_no_memory(fault)) &&
        plan_write(plan, &order->map->frame, made->warnings, &made->json, fault) &&
        (record_timing(plan, clock_steady() - began, made->timing) || problem_no_memory(fault));
    oarp_plan_free(plan);
    if (!done) made_plan_free(made);
    return done;
}

void made_plan_free(made_plan *made) {
    buffer_free(&made->json);
    json_decref(made->summary);
    json_decref(made->warnings);
    json_decref(made->timing);
    *made = (made_plan){0};
}
