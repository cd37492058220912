/* The state is JSON, and jobs in a database keep it, so its form can only be added to:
 *     {"version": 1, "swept": [[x0, y0, x1, y1, tool_width], ...],
 *      "remaining": [{"robot", "trip", "waypoints"}, ...]}
 * A swept leg may go on with its curvature, and the tool's length, offset and roundness. */
#include "api/request/resume.h"

#include <stdint.h>
#include <stdlib.h>

#include "api/json.h"
#include "api/plan/stored.h"
#include "api/request/machine.h"
#include "api/request/robots.h"

enum { STATE_VERSION = 1 };

static const size_t NOT_BEGUN = SIZE_MAX;

static const char *const RESUME_FIELDS[] = {"job_id", "progress", NULL};
static const char *const PROGRESS_FIELDS[] = {"route", "waypoint", NULL};

typedef struct {
    const json_t *request;
    const json_t *routes;
    size_t route_count;
    size_t *reached; /* for each route, the last waypoint or NOT_BEGUN */
} earlier_plan;

static plan_waypoint read_waypoint(const json_t *json) {
    oarp_waypoint own = stored_waypoint(json);
    return (plan_waypoint){.x = own.x,
                           .y = own.y,
                           .yaw = own.yaw,
                           .time = own.time,
                           .action = own.action,
                           .curvature = number_or(json, "curvature", 0),
                           .reverse = json_is_true(json_object_get(json, "reverse")),
                           .edge = json_is_true(json_object_get(json, "edge"))};
}

static json_t *swept_json(const swept_leg *leg) {
    const machine_tool *tool = &leg->tool;
    if (leg->curvature == 0 && tool_is_square(tool))
        return json_pack("[fffff]", leg->from.x, leg->from.y, leg->to.x, leg->to.y, tool->width);
    return json_pack("[ffffffffb]", leg->from.x, leg->from.y, leg->to.x, leg->to.y, tool->width,
                     leg->curvature, tool->length, tool->offset, tool->is_round);
}

static swept_leg swept_of_json(const json_t *json) {
    swept_leg leg = {0};

    json_unpack((json_t *)json, "[FFFFF]", &leg.from.x, &leg.from.y, &leg.to.x, &leg.to.y,
                &leg.tool.width);
    leg.tool = square_tool(leg.tool.width);
    if (json_array_size(json) > 5) {
        leg.curvature = json_number_value(json_array_get(json, 5));
        leg.tool.length = json_number_value(json_array_get(json, 6));
        leg.tool.offset = json_number_value(json_array_get(json, 7));
        leg.tool.is_round = json_is_true(json_array_get(json, 8));
    }
    return leg;
}

static json_t *waypoints_of(const earlier_plan *plan, size_t route) {
    return json_object_get(json_array_get(plan->routes, route), "waypoints");
}

static size_t last_waypoint(const earlier_plan *plan, size_t route) {
    return json_array_size(waypoints_of(plan, route)) - 1;
}

static size_t robot_of(const earlier_plan *plan, size_t route) {
    return stored_index(json_array_get(plan->routes, route), "robot");
}

static bool check_progress_item(const fields *resume, size_t index, earlier_plan *plan) {
    fields item;
    if (!field_enter_item(resume, "progress", index, PROGRESS_FIELDS, &item) ||
        !field_require(&item, "route", "0") || !field_require(&item, "waypoint", "12") ||
        !field_whole(&item, "route", (json_int_t)plan->route_count - 1))
        return false;
    size_t route = stored_index(item.canonical, "route");
    if (plan->reached[route] != NOT_BEGUN)
        return problem_field(item.fault, field_path_of(&item, "route").text,
                             "names route %zu a second time. Give each route once.", route);
    if (!field_whole(&item, "waypoint", (json_int_t)last_waypoint(plan, route))) return false;
    plan->reached[route] = stored_index(item.canonical, "waypoint");
    return true;
}

/* A robot drives its trips in order, so one that has begun a trip has driven those before it. */
static void finish_earlier_trips(earlier_plan *plan) {
    for (size_t route = 0; route < plan->route_count; route++) {
        if (plan->reached[route] == NOT_BEGUN) continue;
        for (size_t before = 0; before < route; before++)
            if (plan->reached[before] == NOT_BEGUN &&
                robot_of(plan, before) == robot_of(plan, route))
                plan->reached[before] = last_waypoint(plan, before);
    }
}

static bool check_progress(const fields *resume, earlier_plan *plan) {
    if (!field_require(resume, "progress", "[{\"route\": 0, \"waypoint\": 12}]") ||
        !field_list(resume, "progress", 0, SIZE_MAX))
        return false;
    for (size_t route = 0; route < plan->route_count; route++) plan->reached[route] = NOT_BEGUN;
    for (size_t i = 0; i < json_array_size(field_get(resume, "progress")); i++)
        if (!check_progress_item(resume, i, plan)) return false;
    finish_earlier_trips(plan);
    return true;
}

static size_t last_reached(const earlier_plan *plan, size_t route) {
    return plan->reached[route] == NOT_BEGUN ? 0 : plan->reached[route];
}

static bool add_swept(const earlier_plan *plan, size_t route, json_t *swept) {
    const json_t *waypoints = waypoints_of(plan, route);
    machine_tool tool = request_machine(plan->request).tool;
    for (size_t i = 1; i <= last_reached(plan, route); i++) {
        plan_waypoint from = read_waypoint(json_array_get(waypoints, i - 1));
        plan_waypoint to = read_waypoint(json_array_get(waypoints, i));
        if (to.action != OARP_COVER) continue;
        swept_leg leg = {{from.x, from.y}, {to.x, to.y}, tool, to.curvature, 0};
        if (json_array_append_new(swept, swept_json(&leg)) != 0) return false;
    }
    return true;
}

static bool add_remaining(const earlier_plan *plan, size_t route, json_t *remaining) {
    if (last_reached(plan, route) == last_waypoint(plan, route)) return true;
    json_t *waypoints = json_array();
    int failed = 0;
    for (size_t i = last_reached(plan, route); i <= last_waypoint(plan, route); i++)
        failed |= json_array_append(waypoints, json_array_get(waypoints_of(plan, route), i));
    const json_t *whole = json_array_get(plan->routes, route);
    json_t *rest = json_pack("{s:O, s:O, s:o}", "robot", json_object_get(whole, "robot"), "trip",
                             json_object_get(whole, "trip"), "waypoints", waypoints);
    return json_array_append_new(remaining, rest) == 0 && !failed;
}

static bool write_state(const earlier_plan *plan, span earlier_state, buffer *out, problem *fault) {
    json_t *state = json_pack("{s:i, s:[], s:[]}", "version", STATE_VERSION, "swept", "remaining");
    json_t *swept = json_object_get(state, "swept");
    if (earlier_state.size > 0) {
        json_t *earlier = stored_parse(earlier_state, fault);
        bool copied = json_array_extend(swept, json_object_get(earlier, "swept")) == 0;
        json_decref(earlier);
        if (!copied) {
            json_decref(state);
            return earlier ? problem_no_memory(fault) : false;
        }
    }
    bool made = state != NULL;
    for (size_t route = 0; made && route < plan->route_count; route++)
        made = add_swept(plan, route, swept) &&
               add_remaining(plan, route, json_object_get(state, "remaining"));
    made = made && json_write(out, state);
    json_decref(state);
    return made || problem_no_memory(fault);
}

static json_t *point_at(const json_t *waypoint, bool with_yaw) {
    if (!waypoint) return json_null();
    plan_waypoint at = read_waypoint(waypoint);
    return json_pack("{s:o, s:o, s:o*}", "x", canonical_number(at.x), "y", canonical_number(at.y),
                     "yaw", with_yaw ? canonical_number(at.yaw) : NULL);
}

static json_t *robot_whereabouts(const earlier_plan *plan, size_t robot) {
    const json_t *first = NULL, *last = NULL;
    for (size_t route = 0; route < plan->route_count; route++) {
        if (robot_of(plan, route) != robot) continue;
        if (!first) first = last = json_array_get(waypoints_of(plan, route), 0);
        if (plan->reached[route] != NOT_BEGUN)
            last = json_array_get(waypoints_of(plan, route), plan->reached[route]);
    }
    const json_t *start = request_robot_field(plan->request, robot, "start");
    const json_t *dock = request_robot_field(plan->request, robot, "dock");
    return json_pack("{s:o?, s:o?, s:o}", "name",
                     json_deep_copy(request_robot_field(plan->request, robot, "name")), "start",
                     last ? point_at(last, true) : json_deep_copy(start), "dock",
                     dock ? json_deep_copy(dock) : point_at(first, false));
}

static bool list_robots(const earlier_plan *plan, json_t **robots, problem *fault) {
    *robots = json_array();
    for (size_t robot = 0; robot < request_robot_count(plan->request); robot++)
        if (json_array_append_new(*robots, robot_whereabouts(plan, robot)) != 0)
            return problem_no_memory(fault);
    return true;
}

static bool same_frame(const json_t *plan, const json_t *frame, problem *fault) {
    return json_equal(json_object_get(plan, "frame"), frame) ||
           problem_field(fault, "resume.job_id",
                         "names a job on a map in another frame. Upload the new map with the crs "
                         "and datum that the earlier plan gives under \"frame\".");
}

bool check_resume(const fields *request, const json_t *frame, const resumed_job *resumed,
                  buffer *state, json_t **robots) {
    if (!field_get(request, "resume")) return field_put(request, "resume", json_null());
    problem *fault = request->fault;
    fields resume;
    if (!field_enter(request, "resume", RESUME_FIELDS, &resume) ||
        !field_require(&resume, "job_id", "\"the earlier job's id\"") ||
        !field_text(&resume, "job_id", MAX_ID_BYTES))
        return false;
    if (!resumed) return problem_field(fault, "resume.job_id", "names no job that has a plan.");

    json_t *stored = stored_parse(resumed->plan, fault);
    if (!stored) return false;
    earlier_plan plan = {.request = resumed->request, .routes = json_object_get(stored, "routes")};
    plan.route_count = json_array_size(plan.routes);
    plan.reached = calloc(plan.route_count + 1, sizeof *plan.reached);
    bool checked = plan.reached
                       ? same_frame(stored, frame, fault) && check_progress(&resume, &plan) &&
                             write_state(&plan, resumed->resume_state, state, fault) &&
                             list_robots(&plan, robots, fault)
                       : problem_no_memory(fault);
    free(plan.reached);
    json_decref(stored);
    return checked;
}

static bool read_swept(const json_t *legs, earlier_work *work) {
    work->swept_count = json_array_size(legs);
    work->swept = calloc(work->swept_count + 1, sizeof *work->swept);
    if (!work->swept) return false;
    for (size_t i = 0; i < work->swept_count; i++)
        work->swept[i] = swept_of_json(json_array_get(legs, i));
    return true;
}

static plan_route read_route(const json_t *route, plan_waypoint *waypoints) {
    const json_t *list = json_object_get(route, "waypoints");
    size_t count = json_array_size(list);
    for (size_t i = 0; i < count; i++) waypoints[i] = read_waypoint(json_array_get(list, i));
    waypoints[0].action = OARP_START;
    return (plan_route){.robot = stored_index(route, "robot"),
                        .trip = stored_index(route, "trip"),
                        .duration = waypoints[count - 1].time - waypoints[0].time,
                        .waypoints = waypoints,
                        .waypoint_count = count};
}

static bool read_remaining(const json_t *routes, earlier_work *work) {
    work->remaining_count = json_array_size(routes);
    size_t total = 0;
    for (size_t i = 0; i < work->remaining_count; i++)
        total += json_array_size(json_object_get(json_array_get(routes, i), "waypoints"));
    work->remaining = calloc(work->remaining_count + 1, sizeof *work->remaining);
    work->waypoints = calloc(total + 1, sizeof *work->waypoints);
    if (!work->remaining || !work->waypoints) return false;
    plan_waypoint *next = work->waypoints;
    for (size_t i = 0; i < work->remaining_count; i++) {
        work->remaining[i] = read_route(json_array_get(routes, i), next);
        next += work->remaining[i].waypoint_count;
    }
    return true;
}

bool earlier_work_read(span state, earlier_work *work, problem *fault) {
    if (state.size == 0) return true;
    json_t *json = stored_parse(state, fault);
    if (!json) return false;
    bool read = read_swept(json_object_get(json, "swept"), work) &&
                read_remaining(json_object_get(json, "remaining"), work);
    json_decref(json);
    return read || problem_no_memory(fault);
}

void earlier_work_free(earlier_work *work) {
    free(work->swept);
    free(work->remaining);
    free(work->waypoints);
    *work = (earlier_work){0};
}
