#include "core/schedule/moves.h"

#include "core/machine/drive.h"

/* On a vast floor the moves are longer, so that there are not many more than this. */
enum { MOST_CUTS = 40000, MOST_BUCKETS = 1 << 16 };
/* Seconds. A stay that took no time would have no place in the order. */
static const double SHORTEST_STAY = 1e-6;
/* Metres. A waypoint this near to a place is at it. */
static const double AT_PLACE = 5e-4;

/* ---- Stays at the dock ---- */

/* A robot charges no more than its next trip needs, as a longer stay gains nothing later. */
static double stay_for(const fleet_robot *robot, supplies left, supplies needed) {
    double stay = needed.water > left.water ? robot->refill_time : 0;
    if (isinf(robot->battery_time)) return stay;
    double lacking = lesser(needed.charge, robot->battery_time) - left.charge;
    return greater(stay, lacking / robot->battery_time * robot->charge_time);
}

static double *stays_of(arena *memory, const plan_request *request, const printed_routes *printed) {
    double *stays = NEW(memory, double, printed->route_count);
    supplies left = {0};
    for (size_t r = 0; r < printed->route_count; r++) {
        const oarp_route *trip = &printed->routes[r];
        const fleet_robot *robot = &request->fleet[trip->robot];
        double water = request->robot.tool.width * printed_work(trip, trip->waypoint_count - 1);
        if (trip->trip > 0)
            stays[r] =
                stay_for(robot, left,
                         (supplies){trip->duration + (water > 0 ? reserve_of(robot) : 0), water});
        left =
            trip->trip > 0 ? supplies_after_stay(robot, left, stays[r]) : supplies_at_start(robot);
        left = (supplies){left.charge - trip->duration, left.water - water};
    }
    return stays;
}

/* ---- Moves ---- */

static double robot_length(const plan_request *request) {
    const machine *robot = &request->robot;
    return greater(greater(2 * spin_radius(robot) + request->separation, robot->tool.width / 2),
                   SHORTEST_PART);
}

/* Adds a route's moves, and returns the first. */
static size_t cut_route(journeys *all, const floor_model *floor, size_t route_index,
                        double length) {
    const oarp_route *trip = &all->printed->routes[route_index];
    size_t first = all->moves.count;
    RESERVE(&all->moves, first + trip->waypoint_count);
    double metres = 0;
    for (size_t w = 0; w < trip->waypoint_count; w++) {
        const oarp_leg *end = &trip->waypoints[w];
        leg_shape leg = w > 0 ? printed_shape(end) : (leg_shape){0};
        move next = {(uint32_t)trip->robot, {route_index, w}, .is_cut = true};
        /* A docking leg stays whole. */
        bool may_dock = (w == 1 || w + 1 == trip->waypoint_count) &&
                        leg.length <= longest_docking_leg(floor) + SHORTEST_LEG;
        size_t parts = may_dock ? 1 : (size_t)(leg.length / length);
        for (size_t part = 1; part < parts; part++) {
            leg_shape head = shape_part(&leg, 0, (double)part / (double)parts);
            next.end = (pose){rounded_to_print(head.to), heading_of(head.last_facing)};
            next.metres = metres + head.length;
            PUSH(&all->moves, next);
        }
        metres += leg.length;
        PUSH(&all->moves, (move){next.robot, next.waypoint, .end = {waypoint_place(end), end->yaw},
                                 .time = end->time, .metres = metres});
    }
    return first;
}

/* The robot is timed again with the cuts, and each takes that share of its leg's printed time. */
static void time_moves(journeys *all, machine robot, size_t first) {
    move *moves = all->moves.items + first;
    size_t count = all->moves.count - first;
    const oarp_leg *waypoints = all->printed->routes[moves->waypoint.route].waypoints;
    const oarp_timing *timings = all->printed->timings[moves->waypoint.route];
    arena *scratch = arena_open(all->moves.memory);
    corner *corners = NEW(scratch, corner, count);
    double *times = NEW(scratch, double, count);
    for (size_t i = 0; i < count; i++) {
        size_t w = moves[i].waypoint.waypoint;
        corners[i] =
            (corner){moves[i].end.at, .reverse = waypoints[w].reverse,
                     .curvature = waypoints[w].curvature, .max_speed = timings[w].max_speed};
    }
    robot.limits = NULL;
    drive_corners(&robot, waypoints->yaw, corners, count, times);
    for (size_t from = 0, to = 1; to < count; to++) {
        if (moves[to].is_cut) continue;
        double scale = (moves[to].time - moves[from].time) / (times[to] - times[from]);
        for (size_t i = from + 1; i <= to; i++) {
            if (i < to) moves[i].time = moves[from].time + scale * (times[i] - times[from]);
            moves[i].seconds = moves[i].time - moves[i - 1].time;
        }
        from = to;
    }
    arena_close(scratch);
}

/* ---- The room that they take ---- */

typedef struct {
    size_t robot;
    point at;
    occupancy room;
} parking_place;

typedef LIST(parking_place) parking_list;

/* With no yaw, only the turning centre is sure to be there. */
static void add_place(parking_list *places, const plan_request *request, size_t robot, pose at) {
    static const double CLEAR_OVERLAP = 2e-3;
    solid_list body = {
        {isnan(at.heading) ? round_body(request->robot.body.clearance) : request->robot.body}, 1};
    body.items->clearance += (request->separation - CLEAR_OVERLAP) / 2;
    if (isnan(at.heading)) at.heading = 0;
    PUSH(places, (parking_place){robot, at.at, occupancy_at(places->memory, &body, at)});
}

/* The starts, docks and ends that overlap another robot's. A robot takes no room there. */
static point_list shared_places(arena *memory, const plan_request *request,
                                const printed_routes *printed) {
    parking_list places = {.memory = memory};
    for (const oarp_route *trip = printed->routes; trip < printed->routes + printed->route_count;
         trip++)
        add_place(&places, request, trip->robot,
                  (pose){waypoint_place(trip->waypoints), trip->waypoints->yaw});
    for (size_t r = 0; r < request->fleet_size; r++) {
        const fleet_robot *robot = &request->fleet[r];
        if (robot->has_dock) add_place(&places, request, r, (pose){robot->dock, robot->dock_yaw});
        if (robot->end == END_AT_POINT)
            add_place(&places, request, r, (pose){robot->end_point, robot->end_yaw});
    }
    point_list shared = {.memory = memory};
    for (const parking_place *one = places.items; one < places.items + places.count; one++) {
        const parking_place *other = places.items;
        while (other < places.items + places.count &&
               (other->robot == one->robot || !occupancies_meet(&one->room, &other->room)))
            other++;
        if (other < places.items + places.count) PUSH(&shared, one->at);
    }
    return shared;
}

static bool is_parked_at(const point_list *places, const oarp_route *trip, const move *last) {
    if (last->is_cut ||
        (last->waypoint.waypoint > 0 && last->waypoint.waypoint + 1 < trip->waypoint_count))
        return false;
    for (size_t i = 0; i < places->count; i++)
        if (distance(places->items[i], last->end.at) <= AT_PLACE) return true;
    return false;
}

static void find_occupancies(arena *memory, const plan_request *request, journeys *all) {
    solid_list solids = solids_kept_apart(&request->robot, request->separation);
    point_list shared = shared_places(memory, request, all->printed);
    for (move *next = all->moves.items; next < all->moves.items + all->moves.count; next++) {
        const oarp_route *trip = &all->printed->routes[next->waypoint.route];
        const oarp_leg *end = &trip->waypoints[next->waypoint.waypoint];
        if (!is_parked_at(&shared, trip, next))
            next->standing = occupancy_at(memory, &solids, next->end);
        next->moving = next->standing;
        if (end == trip->waypoints) continue;
        leg_shape leg = shape_between(next[-1].end.at, next->end.at, end->curvature, end->reverse);
        /* Rounding swings a short leg, so its facing is taken from its yaw. */
        leg.facing = direction_at(next->end.heading - leg.turn);
        next->moving = occupancy_on_leg(memory, &solids, direction_at(next[-1].end.heading), &leg);
    }
}

/* ---- Which of them meet ---- */

typedef struct {
    int32_t left, right, bottom, top;
} bucket_range;

static bucket_range range_of(const bucket_grid *grid, box bounds) {
    return (bucket_range){bucket_column(grid, bounds.low.x), bucket_column(grid, bounds.high.x),
                          bucket_row(grid, bounds.low.y), bucket_row(grid, bounds.high.y)};
}

static void file_contested_moves(journeys *all) {
    for (uint32_t i = 0; i < bucket_at(&all->grid, 0, all->grid.rows); i++) {
        all->filed[i].memory = all->moves.memory;
        all->filed[i].count = 0;
    }
    for (uint32_t i = 0; i < all->moves.count; i++) {
        if (!all->moves.items[i].is_contested) continue;
        bucket_range range = range_of(&all->grid, all->moves.items[i].moving.bounds);
        for (int32_t row = range.bottom; row <= range.top; row++)
            for (int32_t column = range.left; column <= range.right; column++)
                PUSH(&all->filed[bucket_at(&all->grid, column, row)], i);
    }
}

void moves_near(const journeys *all, size_t index, index_list *near) {
    const move *mine = &all->moves.items[index];
    const bucket_grid *grid = &all->grid;
    box bounds = mine->moving.bounds;
    bucket_range range = range_of(grid, bounds);
    near->count = 0;
    for (int32_t row = range.bottom; row <= range.top; row++) {
        for (int32_t column = range.left; column <= range.right; column++) {
            const index_list *filed = &all->filed[bucket_at(grid, column, row)];
            for (const uint32_t *next = filed->items; next < filed->items + filed->count; next++) {
                if (*next >= all->firsts[mine->robot] && *next < all->firsts[mine->robot + 1])
                    continue;
                box other = all->moves.items[*next].moving.bounds;
                /* Only the first bucket that has both lists it. */
                if (boxes_meet(bounds, other) &&
                    bucket_column(grid, greater(bounds.low.x, other.low.x)) == column &&
                    bucket_row(grid, greater(bounds.low.y, other.low.y)) == row)
                    PUSH(near, *next);
            }
        }
    }
}

static void find_contested_moves(arena *memory, journeys *all, double length) {
    box bounds = empty_box();
    for (move *next = all->moves.items; next < all->moves.items + all->moves.count; next++) {
        bounds = box_with(bounds, next->end.at);
        next->is_contested = next->moving.count > 0;
    }
    all->grid = bucket_grid_over(bounds, 2 * length, MOST_BUCKETS);
    all->filed = NEW(memory, index_list, bucket_at(&all->grid, 0, all->grid.rows));
    file_contested_moves(all);
    index_list near = {.memory = memory};
    for (size_t i = 0; i < all->moves.count; i++) {
        move *mine = &all->moves.items[i];
        if (!mine->is_contested) continue;
        check_cancelled(memory);
        moves_near(all, i, &near);
        mine->is_contested = false;
        for (size_t k = 0; k < near.count && !mine->is_contested; k++)
            mine->is_contested =
                occupancies_meet(&mine->moving, &all->moves.items[near.items[k]].moving);
    }
    file_contested_moves(all);
}

journeys journeys_of(arena *memory, const plan_problem *problem, const printed_routes *printed,
                     double lengths) {
    const plan_request *request = problem->request;
    journeys all = {printed,
                    request->fleet_size,
                    {.memory = memory},
                    .firsts = NEW(memory, uint32_t, request->fleet_size + 1)};
    double metres = 0;
    for (size_t r = 0; r < printed->route_count; r++) metres += printed->routes[r].length;
    double length = all.robot_count > 1
                        ? greater(lengths * robot_length(request), metres / MOST_CUTS)
                        : INFINITY;
    const double *stays = stays_of(memory, request, printed);
    for (size_t r = 0; r < printed->route_count; r++) {
        const oarp_route *trip = &printed->routes[r];
        size_t first = cut_route(&all, problem->floor, r, length);
        time_moves(&all, problem->robots.items[trip->robot].robot, first);
        all.moves.items[first].is_stay = trip->trip > 0;
        if (trip->trip > 0) all.moves.items[first].seconds = greater(stays[r], SHORTEST_STAY);
        all.firsts[trip->robot + 1] = (uint32_t)all.moves.count;
    }
    if (all.robot_count == 1) return all;
    find_occupancies(memory, request, &all);
    find_contested_moves(memory, &all, length);
    return all;
}
