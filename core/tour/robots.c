#include "core/tour/robots.h"

#include "core/machine/drive.h"

/* What is asked of one robot's start, dock or end. */
typedef struct {
    pose_router *router;
    point at;
    double yaw; /* NAN for any */
    oarp_status status;
    stop_name name;
} stop;

static stop stop_at(pose_router *router, point in_map, double yaw, oarp_status status,
                    stop_name name) {
    axes frame = router->roads->floor->frame;
    yaw = remainder(yaw - heading_of(frame.axis), 2 * PI);
    return (stop){router, into_axes(frame, in_map), yaw, status, name};
}

static _Noreturn void refuse(arena *memory, const stop *asked, passage direction) {
    const floor_model *floor = asked->router->roads->floor;
    const char *cause = cause_of_refusal(asked->router, (pose){asked->at, asked->yaw}, direction);
    if (!cause || !region_holds(&floor->free, asked->at))
        floor_refuse(memory, floor, asked->status, asked->name, asked->at);
    point in_map = out_of_axes(floor->frame, asked->at);
    fail(memory, asked->status, FACTS(asked->name.text, &in_map, {0}),
         "the robot cannot %s %s (%.3f, %.3f): %s; move it into the open, or change its yaw",
         direction == LEAVING ? "leave" : "get to", asked->name.text, in_map.x, in_map.y, cause);
}

/* A robot that cannot arrive with the yaw that is asked arrives as it can. */
static place place_to_enter(arena *memory, const stop *asked, bool *misses_yaw) {
    place spot = {.at = asked->at};
    if (find_entry(asked->router, asked->yaw, &spot)) return spot;
    *misses_yaw = true;
    if (isnan(asked->yaw) || !find_entry(asked->router, NAN, &spot))
        refuse(memory, asked, ARRIVING);
    return spot;
}

static place place_to_charge(arena *memory, const stop *asked, double liked, bool *misses_yaw) {
    place spot = {.at = asked->at};
    if (!isnan(asked->yaw) && find_entry(asked->router, asked->yaw, &spot) &&
        find_exit(asked->router, asked->yaw, &spot))
        return spot;
    *misses_yaw = !isnan(asked->yaw);
    spot = (place){.at = asked->at};
    if (find_entry_and_exit(asked->router, liked, &spot)) return spot;
    stop any = *asked;
    any.yaw = NAN;
    refuse(memory, &any, find_entry(asked->router, NAN, &spot) ? LEAVING : ARRIVING);
}

static void check_connected(arena *memory, const stop *asked, const robot_state *robot,
                            const place *other) {
    if (region_near(asked->router, other->in.clear.at) == robot->region) return;
    point at = out_of_axes(asked->router->roads->floor->frame, other->at);
    fail(memory, OARP_END_BLOCKED, FACTS(asked->name.text, &at, {0}),
         "%s (%.3f, %.3f) cannot be reached from the robot's start; move one of them, or lower "
         "robot.clearance",
         asked->name.text, at.x, at.y);
}

static bool asks_for_trips(const fleet_robot *asked) {
    return isfinite(asked->battery_time) || isfinite(asked->tank_area);
}

static void find_start_and_dock(arena *memory, pose_router *router, const plan_request *request,
                                const fleet_robot *asked, robot_state *robot) {
    stop dock = stop_at(router, asked->has_dock ? asked->dock : asked->start, asked->dock_yaw,
                        OARP_END_BLOCKED, name_of_stop(request, asked, "dock"));
    stop start = dock;
    start.status = OARP_START_BLOCKED;
    start.yaw = NAN;
    if (asked->has_start)
        start = stop_at(router, asked->start, asked->yaw, OARP_START_BLOCKED,
                        name_of_stop(request, asked, "start"));
    /* A robot that starts in its dock with no yaw of its own stands as it docked. */
    if (isnan(start.yaw) && same_point(start.at, dock.at) &&
        find_exit(router, dock.yaw, &(place){.at = dock.at}))
        start.yaw = dock.yaw;

    bool has_finished = request->fleet_size == 1 && request->earlier.swept_count > 0 &&
                        request->earlier.remaining_count == 0 && asked->end == END_AT_DOCK &&
                        distance(start.at, dock.at) < SHORTEST_LEG;
    robot->start = (place){start.at, .yaw = start.yaw};
    bool can_leave = find_exit(router, start.yaw, &robot->start) ||
                     find_winding_exit(memory, router, start.yaw, &robot->start);
    robot->dock = robot->start;
    robot->is_parked = has_finished && !can_leave;
    if (robot->is_parked) return;
    if (!can_leave) refuse(memory, &start, LEAVING);
    robot->region = region_near(router, robot->start.out.clear.at);
    if (robot->region == NO_REGION) refuse(memory, &start, LEAVING);
    if (asks_for_trips(asked))
        robot->dock = place_to_charge(memory, &dock, start.yaw, &robot->misses_dock_yaw);
    else if (asked->end == END_AT_DOCK || !same_point(start.at, dock.at))
        robot->dock = place_to_enter(memory, &dock, &robot->misses_dock_yaw);
    else
        return;
    check_connected(memory, &dock, robot, &robot->dock);
}

static robot_state places_of_robot(arena *memory, pose_router *router, const plan_request *request,
                                   const fleet_robot *asked) {
    robot_state robot = {.robot = request->robot,
                         .has_start = asked->has_start || asked->has_dock,
                         .end_kind = asked->end,
                         .region = NO_REGION};
    if (robot.has_start) find_start_and_dock(memory, router, request, asked, &robot);
    robot.end = robot.dock;
    /* The tour then ends as it would with no battery, and sweeps the same. */
    if (robot.has_start && asks_for_trips(asked) && asked->end == END_AT_DOCK &&
        isnan(asked->dock_yaw)) {
        place entered = {.at = robot.dock.at};
        if (find_entry(router, NAN, &entered)) robot.end = entered;
    }
    if (asked->end != END_AT_POINT) return robot;
    stop end = stop_at(router, asked->end_point, asked->end_yaw, OARP_END_BLOCKED,
                       name_of_stop(request, asked, "end"));
    robot.end = place_to_enter(memory, &end, &robot.misses_end_yaw);
    robot.has_end_yaw = !isnan(end.yaw) && !robot.misses_end_yaw;
    if (!robot.has_start) robot.region = region_near(router, robot.end.in.clear.at);
    check_connected(memory, &end, &robot, &robot.end);
    return robot;
}

static bool same_yaw(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

/* Robots mostly share a dock, and the way into it takes a search. */
static bool has_same_places(const fleet_robot *a, const fleet_robot *b) {
    return a->has_start == b->has_start && a->has_dock == b->has_dock && a->end == b->end &&
           same_point(a->start, b->start) && same_point(a->dock, b->dock) &&
           same_point(a->end_point, b->end_point) && same_yaw(a->yaw, b->yaw) &&
           same_yaw(a->dock_yaw, b->dock_yaw) && same_yaw(a->end_yaw, b->end_yaw) &&
           asks_for_trips(a) == asks_for_trips(b);
}

static void set_supplies(arena *memory, const plan_request *request, const fleet_robot *asked,
                         robot_state *robot) {
    /* In tools. A leg is not cut into parts that are shorter than one. */
    static const double LEAST_TANK = 2.5;
    double width = request->robot.tool.width, needed = LEAST_TANK * width * width;
    stop_name name =
        name_of_stop(request, asked, request->fleet_size > 1 ? "tank_area" : "robot.tank_area");
    if (asked->tank_area < needed)
        fail(memory, OARP_TANK_TOO_SMALL, FACTS(name.text, NULL, {"needed", needed}),
             "%s is too small for any pass of a tool %g m wide; it must be at least %g square "
             "metres",
             name.text, width, needed);
    supplies left = supplies_at_start(asked);
    robot->reserve = reserve_of(asked);
    robot->battery_time = asked->battery_time - robot->reserve;
    robot->battery_left = robot->charge_at_start = left.charge - robot->reserve;
    robot->charging = asked->charge_time / asked->battery_time;
    robot->tank = asked->tank_area / width;
    robot->tank_left = left.water / width;
    robot->refill_time = isfinite(asked->tank_area) ? asked->refill_time : 0;
}

static uint32_t largest_region(arena *memory, const roadmap *roads) {
    uint32_t *sizes = NEW(memory, uint32_t, roads->nodes.count), largest = 0;
    for (size_t i = 0; i < roads->nodes.count; i++)
        if (++sizes[roads->regions[i]] > sizes[largest]) largest = roads->regions[i];
    return largest;
}

fleet fleet_resolve(arena *memory, pose_router *router, const plan_request *request) {
    fleet robots = {.memory = memory};
    uint32_t usual = NO_REGION;
    const speed_map *limits = speed_map_build(
        memory, request->speed_limits, request->speed_limit_count, router->roads->floor->frame);
    for (size_t i = 0; i < request->fleet_size; i++) {
        const fleet_robot *asked = &request->fleet[i];
        robot_state robot = i > 0 && has_same_places(asked, asked - 1)
                                ? LAST(&robots)
                                : places_of_robot(memory, router, request, asked);
        robot.robot.max_speed = asked->max_speed;
        robot.robot.limits = limits;
        set_supplies(memory, request, asked, &robot);
        PUSH(&robots, robot);
        if (usual == NO_REGION) usual = LAST(&robots).region;
    }
    if (usual == NO_REGION) usual = largest_region(memory, router->roads);
    for (size_t i = 0; i < robots.count; i++)
        if (robots.items[i].region == NO_REGION) robots.items[i].region = usual;
    return robots;
}

static chain_set chains_in_region(arena *memory, pose_router *router, const chain_set *chains,
                                  uint32_t wanted) {
    chain_set kept = chains_create(memory);
    for (size_t i = 0; i < chains->starts.count; i++) {
        size_t first = chains->starts.items[i], last = chain_end(chains, i) - 1;
        if (!chain_in_region(router, chains, i, wanted)) continue;
        chain_add_legs(&kept, &chains->corners.items[first], &chains->corners.items[last]);
    }
    return kept;
}

route tour_for_robot(arena *memory, pose_router *router, const fleet *robots, size_t robot,
                     bool is_shared, const chain_set *chains, tour_options options) {
    const robot_state *state = &robots->items[robot];
    route tour = route_create(memory);
    tour.robot = robot;
    tour.is_loop = state->end_kind == END_AT_DOCK ? !state->has_start : is_shared;
    tour.free_start = !tour.is_loop && !state->has_start;
    tour.free_end = !tour.is_loop && state->end_kind == END_ANYWHERE;
    terminal start = {state->start.out.clear.at,
                      tour.free_start ? NAN : state->start.out.clear.heading, tour.free_start,
                      false, options.from_start};
    terminal end = {state->end.in.clear.at,
                    tour.free_end ? NAN : reversed_heading(state->end.in.clear.heading),
                    tour.free_end, false, options.from_end};
    if (!tour.is_loop && !tour.free_start) {
        tour.yaw = state->start.yaw;
        leave_place(&tour.corners, &state->start);
    }
    arena *scratch = arena_open(memory);
    chain_set reachable = chains_in_region(scratch, router, chains, state->region);
    if (!chains_join(scratch, router, &reachable, tour.is_loop ? NULL : &start, &end, options,
                     &tour.corners))
        fail(memory, OARP_END_BLOCKED, FIELD("end"),
             "the robot has no way from its work to where it must end; move that into the open");
    arena_close(scratch);
    if (!tour.is_loop && !tour.free_end) enter_place(&tour.corners, &state->end);
    if (state->goes_on) tour.end_yaw = state->end.in.clear.heading;
    for (size_t node = 0; tour.corners.count == 0; node++)
        if (router->roads->regions[node] == state->region)
            PUSH(&tour.corners, (corner){.at = router->roads->nodes.points[node]});
    return tour;
}

static route_list tour_regions(arena *memory, pose_router *router, const fleet *robots,
                               const chain_set *chains, tour_options options) {
    route_list tours = {.memory = memory};
    for (size_t robot = 0; robot < robots->count; robot++) {
        size_t first = 0;
        while (robots->items[first].region != robots->items[robot].region) first++;
        if (first == robot)
            PUSH(&tours,
                 tour_for_robot(memory, router, robots, robot, robots->count > 1, chains, options));
    }
    return tours;
}

route_list tour_chains(arena *memory, pose_router *router, const fleet *robots,
                       const chain_set *chains, tour_options options) {
    /* A new order must save this share of the time, and this many U-turns. */
    static const double WORTH_REORDERING = 0.05, U_TURNS_WORTH_REORDERING = 4;
    route_list anew = tour_regions(memory, router, robots, chains, options);
    if (!options.prefers_order) return anew;
    route_list kept =
        tour_regions(memory, router, robots, chains, (tour_options){.keep_order = true});
    double worth = (1 - WORTH_REORDERING) * fleet_cost(memory, robots, &kept) -
                   U_TURNS_WORTH_REORDERING * pass_overhead(&robots->items[0].robot);
    return fleet_cost(memory, robots, &anew) < worth ? anew : kept;
}

double route_time(const fleet *robots, const route *trip) {
    return drive_route(&robots->items[trip->robot].robot, trip).seconds;
}

double route_spare_time(const fleet *robots, const route *trip) {
    if (isinf(trip->time_limit)) return INFINITY;
    return trip->time_limit - drive_bound(drive_route(&robots->items[trip->robot].robot, trip));
}

double *robot_times(arena *memory, const fleet *robots, const route_list *routes) {
    double *seconds = NEW(memory, double, robots->count);
    size_t *trips = NEW(memory, size_t, robots->count);
    bool *works = NEW(memory, bool, robots->count);
    for (const route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        seconds[trip->robot] += route_time(robots, trip);
        trips[trip->robot]++;
        works[trip->robot] |= route_sweeps(trip);
    }
    for (size_t i = 0; i < robots->count; i++) {
        seconds[i] += robots->items[i].other_work;
        if (works[i]) seconds[i] = seconds_with_stays(&robots->items[i], seconds[i], trips[i] - 1);
    }
    return seconds;
}

double fleet_cost(arena *memory, const fleet *robots, const route_list *routes) {
    const double *seconds = robot_times(memory, robots, routes);
    double longest = 0, sum = 0;
    for (size_t i = 0; i < robots->count; i++) {
        longest = greater(longest, seconds[i]);
        sum += seconds[i];
    }
    return longest + 0.02 * (sum - longest) / greater((double)robots->count - 1, 1);
}
