#include "core/tour/berths.h"

enum { DOCKING_DIRECTIONS = 72, DOCKING_STEPS = 40 };

/* The shortest leg to clear floor, up to twice the clearance. The robot's own heading goes first.
 */
static bool find_clear_point(navigator *way, double yaw, place *own) {
    const floor_model *floor = way->roads->floor;
    double longest = greater(2 * floor->robot.body.clearance - 2 * WAYPOINT_STEP, 2 * SHORTEST_LEG);
    for (int step = 1; step <= DOCKING_STEPS; step++) {
        double length = greater(longest * step / DOCKING_STEPS, 2 * SHORTEST_LEG);
        for (int turn = 0; turn < DOCKING_DIRECTIONS; turn++) {
            double angle = (turn % 2 ? turn + 1 : -turn) * PI / DOCKING_DIRECTIONS;
            own->clear = stepped(own->at, direction_at((isnan(yaw) ? 0 : yaw) + angle), length);
            if (floor_clear(floor, own->clear, own->clear) &&
                floor_sees(floor, own->at, own->clear) && region_at(way, own->clear) != NO_REGION)
                return true;
        }
    }
    return false;
}

static place place_at(arena *memory, navigator *way, point in_map, double yaw, oarp_status status,
                      stop_name name) {
    const floor_model *floor = way->roads->floor;
    point at = into_axes(floor->frame, in_map);
    place own = {at, at, region_at(way, at) == NO_REGION};
    if (own.near_wall && (floor_clear(floor, at, at) || !find_clear_point(way, yaw, &own)))
        floor_refuse(memory, floor, status, name, at);
    return own;
}

static void check_connected(arena *memory, navigator *way, const berth *own, const place *other,
                            stop_name name) {
    if (region_at(way, other->clear) == own->region) return;
    point at = out_of_axes(way->roads->floor->frame, other->at);
    fail(memory, OARP_END_BLOCKED,
         "%s (%.3f, %.3f) cannot be reached from the robot's start; move one of them, or lower "
         "robot.clearance",
         name.text, at.x, at.y);
}

static berth berth_of(arena *memory, navigator *way, const plan_request *request,
                      const fleet_robot *asked) {
    axes frame = way->roads->floor->frame;
    berth own = {.robot = request->robot,
                 .has_start = asked->has_start || asked->has_dock,
                 .yaw = NAN,
                 .end_kind = asked->end,
                 .region = NO_REGION,
                 .battery_time = asked->battery_time,
                 .battery_left = lesser(asked->battery_left, asked->battery_time)};
    own.robot.max_speed = asked->max_speed;
    stop_name start = name_of_stop(request, asked, asked->has_start ? "start" : "dock");
    stop_name dock = name_of_stop(request, asked, "dock"),
              end = name_of_stop(request, asked, "end");
    if (asked->has_start && asked->has_yaw)
        own.yaw = remainder(asked->yaw - atan2(frame.axis.y, frame.axis.x), 2 * PI);
    if (own.has_start) {
        own.start = place_at(memory, way, asked->has_start ? asked->start : asked->dock, own.yaw,
                             OARP_START_BLOCKED, start);
        own.region = region_at(way, own.start.clear);
        own.dock = own.start;
        if (asked->has_dock && distance(asked->dock, asked->start) > 0 && asked->has_start)
            own.dock = place_at(memory, way, asked->dock, NAN, OARP_END_BLOCKED, dock);
        check_connected(memory, way, &own, &own.dock, dock);
        own.end = own.dock;
    }
    if (asked->end == END_AT_POINT) {
        own.end = place_at(memory, way, asked->end_point, NAN, OARP_END_BLOCKED, end);
        if (!own.has_start) own.region = region_at(way, own.end.clear);
        check_connected(memory, way, &own, &own.end, end);
    }
    return own;
}

static uint32_t largest_region(arena *memory, const roadmap *roads) {
    uint32_t *sizes = NEW(memory, uint32_t, roads->nodes.count), largest = 0;
    for (size_t i = 0; i < roads->nodes.count; i++)
        if (++sizes[roads->regions[i]] > sizes[largest]) largest = roads->regions[i];
    return largest;
}

fleet fleet_resolve(arena *memory, navigator *way, const plan_request *request) {
    fleet robots = {.memory = memory};
    uint32_t usual = NO_REGION;
    for (size_t i = 0; i < request->fleet_size; i++) {
        PUSH(&robots, berth_of(memory, way, request, &request->fleet[i]));
        if (usual == NO_REGION) usual = LAST(&robots).region;
    }
    if (usual == NO_REGION) usual = largest_region(memory, way->roads);
    for (size_t i = 0; i < robots.count; i++)
        if (robots.items[i].region == NO_REGION) robots.items[i].region = usual;
    return robots;
}

void leave_place(corner_list *corners, const place *from) {
    PUSH(corners, (corner){.at = from->at});
    if (from->near_wall) PUSH(corners, (corner){.at = from->clear, .kind = LEG_DOCK});
}

void enter_place(corner_list *corners, const place *to) {
    if (to->near_wall) PUSH(corners, (corner){.at = to->at, .kind = LEG_DOCK});
}

static terminal terminal_of(const place *own, double heading, bool anywhere) {
    if (own->near_wall) heading = rough_heading(minus(own->clear, own->at));
    return (terminal){own->clear, anywhere ? NAN : heading, anywhere};
}

static chain_set chains_in_region(arena *memory, navigator *way, const chain_set *chains,
                                  uint32_t wanted) {
    chain_set own = chains_create(memory);
    for (size_t i = 0; i < chains->starts.count; i++) {
        size_t first = chains->starts.items[i], last = chain_end(chains, i) - 1;
        if (!chain_in_region(way, chains, i, wanted)) continue;
        PUSH(&own.starts, (uint32_t)own.corners.count);
        for (size_t k = first; k <= last; k++) PUSH(&own.corners, chains->corners.items[k]);
    }
    return own;
}

route tour_for_robot(arena *memory, navigator *way, const fleet *robots, size_t robot, bool in_loop,
                     const chain_set *chains, tour_options options) {
    const berth *own = &robots->items[robot];
    route tour = route_create(memory);
    tour.robot = robot;
    tour.is_loop = in_loop || (!own->has_start && own->end_kind == END_AT_DOCK);
    tour.free_start = !tour.is_loop && !own->has_start;
    tour.free_end = !tour.is_loop && own->end_kind == END_ANYWHERE;
    terminal start = terminal_of(&own->start, own->yaw, tour.free_start);
    terminal end = terminal_of(&own->end, NAN, tour.free_end);
    if (!tour.is_loop && !tour.free_start) {
        tour.yaw = own->yaw;
        leave_place(&tour.corners, &own->start);
    }
    arena *scratch = arena_open(memory);
    chain_set reachable = chains_in_region(scratch, way, chains, own->region);
    if (!chains_join(scratch, way, &reachable, tour.is_loop ? NULL : &start, &end, options,
                     &tour.corners))
        fail(memory, OARP_INTERNAL, "no transit joins two passes of one region");
    arena_close(scratch);
    if (!tour.is_loop && !tour.free_end) enter_place(&tour.corners, &own->end);
    for (size_t node = 0; tour.corners.count == 0; node++)
        if (way->roads->regions[node] == own->region)
            PUSH(&tour.corners, (corner){.at = way->roads->nodes.points[node]});
    return tour;
}

route_list tour_chains(arena *memory, navigator *way, const fleet *robots, const chain_set *chains,
                       tour_options options) {
    route_list tours = {.memory = memory};
    for (size_t robot = 0; robot < robots->count; robot++) {
        size_t first = 0;
        while (robots->items[first].region != robots->items[robot].region) first++;
        if (first == robot)
            PUSH(&tours,
                 tour_for_robot(memory, way, robots, robot, robots->count > 1, chains, options));
    }
    return tours;
}

double route_time(const fleet *robots, const route *own) {
    odometer meter = drive_route(&robots->items[own->robot].robot, own);
    return odometer_time(&meter);
}

double route_spare_time(const fleet *robots, const route *own) {
    if (isinf(own->time_limit)) return INFINITY;
    odometer meter = drive_route(&robots->items[own->robot].robot, own);
    return own->time_limit - odometer_bound(&meter);
}

double *robot_times(arena *memory, const fleet *robots, const route_list *routes) {
    double *seconds = NEW(memory, double, robots->count);
    for (size_t r = 0; r < routes->count; r++)
        seconds[routes->items[r].robot] += route_time(robots, &routes->items[r]);
    return seconds;
}

double fleet_cost(arena *memory, const fleet *robots, const route_list *routes) {
    const double *seconds = robot_times(memory, robots, routes);
    double longest = 0, sum = 0;
    for (size_t i = 0; i < robots->count; i++) {
        longest = greater(longest, seconds[i]);
        sum += seconds[i];
    }
    return longest + 0.01 * (sum - longest);
}
