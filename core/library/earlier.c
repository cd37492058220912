/* Resuming: what a request takes over from the plans before it. */
#include <string.h>

#include "core/library/given.h"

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
        APPEND(
            request, &request->whole->remaining,
            (plan_waypoint){.x = to.x, .y = to.y, .action = action, .zone = zone_number(request)});
}

/* The request's zone of the same name as `earlier`'s, or the request itself if it has none. A name
 * that comes twice is matched in turn. */
static oarp_request *same_zone(oarp_request *request, const oarp_request *earlier, size_t number) {
    if (number == 0) return request;
    const part_list *before = &earlier->whole->zones, *now = &request->whole->zones;
    const char *name = before->items[number - 1]->name;
    size_t turn = 0;
    for (size_t i = 0; i + 1 < number; i++) turn += strcmp(before->items[i]->name, name) == 0;
    for (size_t i = 0; i < now->count; i++)
        if (strcmp(now->items[i]->name, name) == 0 && turn-- == 0) return now->items[i];
    return request;
}

static point place_reached(const plan_waypoint *waypoint) {
    return (point){waypoint->x, waypoint->y};
}

static void take_route(oarp_request *request, const oarp_request *earlier, const oarp_plan *plan,
                       const plan_route *route, size_t reached) {
    for (size_t i = 1; i < route->waypoint_count; i++) {
        const plan_waypoint *end = &route->waypoints[i];
        size_t number = end->zone ? plan->zones[end->zone - 1].index + 1 : 0;
        oarp_request *part = same_zone(request, earlier, number);
        if (i == reached + 1) oarp_add_remaining(request, place_reached(end - 1), OARP_START);
        if (i > reached)
            oarp_add_remaining(part, place_reached(end), end->action);
        else if (end->action == OARP_COVER)
            oarp_add_swept(part, place_reached(end - 1), place_reached(end), end->curvature,
                           earlier);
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
        const plan_waypoint *first = plan->routes[r].waypoints, *last = first + reached[r];
        start = (given_place){true, place_reached(last), last->yaw};
        if (!dock.is_set) dock = (given_place){true, place_reached(first), NAN};
    }
    oarp_request *part = (oarp_request *)robot_of(request, robot);
    set_unless_given(part, request, OARP_PLACE_START, start.is_set ? start : dock);
    set_unless_given(part, request, OARP_PLACE_DOCK, dock);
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
    request->whole->is_resumed = true;
    for (size_t i = 0; i < earlier->whole->swept.count; i++) {
        swept_leg leg = earlier->whole->swept.items[i];
        if (leg.tool.width == 0) leg.tool = tool_of(earlier);
        leg.zone = zone_number(same_zone(request, earlier, leg.zone));
        APPEND(request, &request->whole->swept, leg);
    }
    for (size_t r = 0; r < plan->route_count; r++)
        take_route(request, earlier, plan, &plan->routes[r], really_reached(plan, reached, r));
    for (size_t robot = 0; robot_of(request, robot) && robot_of(earlier, robot); robot++)
        place_robot(request, earlier, plan, reached, robot);
}
