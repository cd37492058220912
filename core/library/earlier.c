/* Resuming: what a request takes over from the plans before it. */
#include <stdlib.h>
#include <string.h>

#include "core/library/carry.h"
#include "core/library/overlap.h"
#include "core/request/charge.h"

enum { FOR_ZONES = PART_WHOLE | PART_ZONE };

/* As legs count zones: from 1, with 0 for none. */
static size_t zone_number(const oarp_request *part) {
    return part->kind == PART_ZONE ? part->index + 1 : 0;
}

static bool is_sound_request(oarp_request *part, const char *field, const oarp_request *other) {
    return (other && other->kind == PART_WHOLE && other->whole->error.status == OARP_OK) ||
           refuse_field(part, field, "must be a whole request that has no error");
}

static void add_leg(oarp_request *request, point from, point to, double curvature,
                    const oarp_request *by, bool is_assumed) {
    const char *field = "a swept leg";
    if (!accepts(request, FOR_ZONES, field) || !accepts_point(request, field, from) ||
        !accepts_point(request, field, to) || (by && !is_sound_request(request, "by", by)))
        return;
    if (!(fabs(curvature) * (distance(from, to) - SHORTEST_LEG) <= 2) || isinf(curvature))
        refuse_field(request, field, "has a curvature of %g, which no arc between its ends has",
                     curvature);
    APPEND(request, &request->whole->swept,
           (swept_leg){.from = from,
                       .to = to,
                       .tool = by ? tool_of(by) : square_tool(0),
                       .curvature = curvature,
                       .zone = zone_number(request),
                       .is_assumed = is_assumed});
}

void oarp_add_swept(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                    const oarp_request *by) {
    add_leg(request, from, to, curvature, by, false);
}

void oarp_add_followed(oarp_request *request, oarp_point from, oarp_point to, double curvature,
                       const oarp_request *by) {
    add_leg(request, from, to, curvature, by, true);
}

void oarp_add_remaining(oarp_request *request, oarp_point to, oarp_action action) {
    const char *field = "a remaining waypoint";
    if (accepts(request, FOR_ZONES, field) && accepts_point(request, field, to) &&
        accepts_number(request, "action", action, OARP_START, OARP_TRANSIT))
        APPEND(request, &request->whole->remaining,
               (oarp_leg){.x = to.x, .y = to.y, .action = action, .zone = zone_number(request)});
}

static bool same_name(const oarp_request *a, const oarp_request *b) {
    return strcmp(a->name, b->name) == 0;
}

static bool same_area(const oarp_request *a, const oarp_request *b) {
    return same_shape(a->area, b->area);
}

static bool same_in_all(const oarp_request *a, const oarp_request *b) {
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (a->numbers[i] != b->numbers[i] && !(isnan(a->numbers[i]) && isnan(b->numbers[i])))
            return false;
    return memcmp(a->answers, b->answers, sizeof a->answers) == 0 &&
           same_point(a->guide_line.from, b->guide_line.from) &&
           same_point(a->guide_line.to, b->guide_line.to) && same_name(a, b) && same_area(a, b);
}

static bool is_among(oarp_request *const *parts, size_t count, const oarp_request *part) {
    for (size_t i = 0; i < count; i++)
        if (parts[i] == part) return true;
    return false;
}

/* For each earlier zone's number, the part that its work now counts for. The work of a zone that
 * has gone counts for all, unless it has a namesake: half a crosshatch is not the other half, and
 * gets NULL. */
static void match_zones(oarp_request *request, const part_list *before, oarp_request **heirs) {
    bool (*const rounds[])(const oarp_request *, const oarp_request *) = {same_in_all, same_name,
                                                                          same_area};
    const part_list *now = &request->whole->zones;
    for (size_t round = 0; round < sizeof rounds / sizeof *rounds; round++)
        for (size_t i = 0; i < before->count; i++)
            for (size_t k = 0; k < now->count && !heirs[i + 1]; k++)
                if (rounds[round](before->items[i], now->items[k]) &&
                    !is_among(heirs + 1, before->count, now->items[k]))
                    heirs[i + 1] = now->items[k];
    heirs[0] = request;
    for (size_t i = 0; i < before->count; i++) {
        size_t k = 0;
        while (k < now->count && !same_name(before->items[i], now->items[k])) k++;
        if (!heirs[i + 1] && k == now->count) heirs[i + 1] = request;
    }
}

static point place_reached(const oarp_leg *waypoint) { return (point){waypoint->x, waypoint->y}; }

static void take_route(oarp_request *const *heirs, const oarp_request *earlier,
                       const oarp_plan *plan, const oarp_route *route, size_t reached) {
    for (size_t i = 1; i < route->waypoint_count; i++) {
        const oarp_leg *end = &route->waypoints[i];
        oarp_request *heir = heirs[end->zone ? plan->zones[end->zone - 1].index + 1 : 0];
        if (i == reached + 1) oarp_add_remaining(heirs[0], place_reached(end - 1), OARP_START);
        if (i > reached)
            oarp_add_remaining(heir ? heir : heirs[0], place_reached(end), end->action);
        else if (end->action == OARP_COVER && heir)
            oarp_add_swept(heir, place_reached(end - 1), place_reached(end), end->curvature,
                           earlier);
    }
}

static void take_swept(oarp_request *const *heirs, const oarp_request *earlier) {
    for (size_t i = 0; i < earlier->whole->swept.count; i++) {
        swept_leg leg = earlier->whole->swept.items[i];
        oarp_request *heir = heirs[leg.zone];
        if (!heir) continue;
        if (leg.tool.width == 0) leg.tool = tool_of(earlier);
        leg.zone = zone_number(heir);
        APPEND(heir, &heir->whole->swept, leg);
    }
}

/* A robot drives its trips in order, so one that has begun a trip has driven those before it. */
static size_t really_reached(const oarp_plan *plan, const size_t *reached, size_t route) {
    for (size_t later = route + 1; later < plan->route_count; later++)
        if (reached[route] == 0 && reached[later] > 0 &&
            plan->routes[later].robot == plan->routes[route].robot)
            return plan->routes[route].waypoint_count - 1;
    return reached[route];
}

/* NULL if there is no such robot. */
static const oarp_request *robot_of(const oarp_request *request, size_t index) {
    const part_list *robots = &request->whole->robots;
    if (robots->count == 0) return index == 0 ? request : NULL;
    return index < robots->count ? robots->items[index] : NULL;
}

static given_place dock_of(const oarp_request *request, size_t robot) {
    const oarp_request *part = robot_of(request, robot);
    if (part->places[OARP_PLACE_DOCK].is_set) return part->places[OARP_PLACE_DOCK];
    if (request->places[OARP_PLACE_DOCK].is_set) return request->places[OARP_PLACE_DOCK];
    given_place start =
        (part->places[OARP_PLACE_START].is_set ? part : request)->places[OARP_PLACE_START];
    return (given_place){start.is_set, start.at, NAN};
}

static void set_unless_given(oarp_request *part, const oarp_request *request, oarp_place place,
                             given_place value) {
    if (!part->places[place].is_set && !request->places[place].is_set) part->places[place] = value;
}

static void place_robot(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                        const size_t *reached, size_t robot) {
    given_place start = {0}, dock = dock_of(earlier, robot);
    for (size_t r = 0; r < plan->route_count; r++) {
        if (plan->routes[r].robot != robot || (start.is_set && reached[r] == 0)) continue;
        const oarp_leg *first = plan->routes[r].waypoints, *last = first + reached[r];
        start = (given_place){true, place_reached(last), last->yaw};
        if (!dock.is_set) dock = (given_place){true, place_reached(first), NAN};
    }
    oarp_request *part = (oarp_request *)robot_of(request, robot);
    set_unless_given(part, request, OARP_PLACE_START, start.is_set ? start : dock);
    set_unless_given(part, request, OARP_PLACE_DOCK, dock);
}

/* A robot's own setting, or else its request's. */
static double robot_setting(const oarp_request *request, size_t robot, oarp_setting setting,
                            double fallback) {
    return setting_or(robot_of(request, robot), setting, setting_or(request, setting, fallback));
}

static double charge_of(const oarp_request *earlier, const oarp_plan *plan, const size_t *reached,
                        size_t robot) {
    double full = robot_setting(earlier, robot, OARP_BATTERY_TIME, INFINITY);
    double first = lesser(full, robot_setting(earlier, robot, OARP_BATTERY_LEFT, full)),
           left = first;
    for (size_t r = 0; r < plan->route_count; r++) {
        const oarp_route *trip = &plan->routes[r];
        if (trip->robot == robot && reached[r] > 0)
            left = charge_after(trip, first, full, trip->waypoints[reached[r]].time);
    }
    return left;
}

/* A robot that is new takes the speed and the battery of the first, and is fully charged. */
static void power_robot(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                        const size_t *reached, size_t robot) {
    oarp_request *part = (oarp_request *)robot_of(request, robot);
    bool is_new = !robot_of(earlier, robot);
    size_t model = is_new ? 0 : robot;
    double speed = robot_setting(earlier, model, OARP_MAX_SPEED, USUAL_SPEED);
    double full = robot_setting(request, robot, OARP_BATTERY_TIME,
                                robot_setting(earlier, model, OARP_BATTERY_TIME, INFINITY));
    part->numbers[OARP_MAX_SPEED] = robot_setting(request, robot, OARP_MAX_SPEED, speed);
    part->numbers[OARP_BATTERY_TIME] = full;
    if (!is_new && isfinite(full) && isnan(robot_setting(request, robot, OARP_BATTERY_LEFT, NAN)))
        part->numbers[OARP_BATTERY_LEFT] = lesser(full, charge_of(earlier, plan, reached, robot));
}

static bool can_resume(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                       const size_t *reached) {
    if (!accepts(request, PART_WHOLE, "resume") || !is_sound_request(request, "earlier", earlier))
        return false;
    if (earlier == request || request->whole->is_resumed)
        return refuse_field(request, "resume", "needs a new request, and is called once for it");
    if (!plan) return refuse_field(request, "resume", "needs a plan");
    for (size_t z = 0; z < plan->zone_count; z++)
        if (plan->zones[z].index >= earlier->whole->zones.count)
            return refuse_field(request, "earlier",
                                "is not the request that the plan was made for");
    for (size_t r = 0; r < plan->route_count; r++)
        if (reached[r] >= plan->routes[r].waypoint_count)
            return refuse_field(request, "reached",
                                "is %zu for route %zu, whose last waypoint is %zu", reached[r], r,
                                plan->routes[r].waypoint_count - 1);
    return true;
}

void oarp_resume(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                 const size_t *reached) {
    if (!can_resume(request, earlier, plan, reached)) return;
    carry_settings(request, earlier);
    if (request->whole->error.status != OARP_OK) return;
    request->whole->is_resumed = true;
    const part_list *zones = &earlier->whole->zones;
    oarp_request **heirs = (oarp_request **)calloc(zones->count + 1, sizeof(oarp_request *));
    if (!heirs) {
        request->whole->error = NO_MEMORY_FOR_REQUEST;
        return;
    }
    match_zones(request, zones, heirs);
    take_swept(heirs, earlier);
    for (size_t r = 0; r < plan->route_count; r++)
        take_route(heirs, earlier, plan, &plan->routes[r], really_reached(plan, reached, r));
    free((void *)heirs);
    for (size_t robot = 0; robot_of(request, robot) && robot_of(earlier, robot); robot++)
        place_robot(request, earlier, plan, reached, robot);
    for (size_t robot = 0; robot_of(request, robot); robot++)
        power_robot(request, earlier, plan, reached, robot);
}
