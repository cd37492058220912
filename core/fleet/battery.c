#include "core/fleet/battery.h"

static bool sets_out_from_start(const robot_state *robot, const route_list *trips,
                                const route *trip) {
    bool is_first = trip == trips->items || trip[-1].robot != trip->robot;
    return is_first && (robot->battery_left < robot->battery_time ||
                        distance(robot->start.at, robot->dock.at) > 0);
}

const route *trip_over_battery(const fleet *robots, const route_list *trips) {
    for (const route *trip = trips->items; trip < trips->items + trips->count; trip++) {
        const robot_state *robot = &robots->items[trip->robot];
        double charge =
            sets_out_from_start(robot, trips, trip) ? robot->battery_left : robot->battery_time;
        if (route_time(robots, trip) > charge + robot->reserve) return trip;
    }
    return NULL;
}

static void check_trips(arena *memory, const fleet *robots, const route_list *trips) {
    const route *trip = trip_over_battery(robots, trips);
    if (!trip) return;
    bool from_start = sets_out_from_start(&robots->items[trip->robot], trips, trip);
    double seconds = route_time(robots, trip), needed = ceil(seconds + 1);
    const char *field = from_start ? "robot.battery_left" : "robot.battery_time";
    fail(memory, OARP_BATTERY_TOO_SMALL,
         FACTS(field, NULL, {"robot", trip->robot}, {"needed", needed}),
         "%s is too short for robot %zu even to drive %s; %.0f s would do", field, trip->robot,
         from_start ? "from its start to its dock" : "from its dock to its end", needed);
}

/* Whether the robot can turn from one heading to the other wherever it fits. */
static bool can_turn(const machine_traits *traits, double heading, double next) {
    return !(angle_between(heading, next) > traits->free_spin + LEAST_TURN / 8) &&
           (traits->free_spin > 0 || !isnan(heading));
}

/* Whether the next trip leaves the dock by the leg that this one came in on. */
static bool doubles_back(const machine_traits *traits, const corner_list *before,
                         const corner_list *after) {
    return before->count > 1 && after->count > 1 && LAST(before).kind == LEG_DOCK &&
           after->items[1].kind == LEG_DOCK &&
           same_point((&LAST(before))[-1].at, after->items[1].at) &&
           can_turn(traits, heading_of(shape_to(&LAST(before)).facing),
                    heading_of(shape_to(&after->items[1]).last_facing));
}

/* The trip, and then the next without a stop to charge. Returns false if they cannot be joined. */
static bool join_trips(arena *memory, const machine_traits *traits, const robot_state *robot,
                       const route *trip, const route *next, route *both) {
    *both = *trip;
    both->corners = (corner_list){.memory = memory};
    const corner_list *before = &trip->corners, *after = &next->corners;
    /* Skips the docking legs in and out, which are not allowed in the middle of a trip. */
    size_t docking = doubles_back(traits, before, after);
    if (robot->dock.is_tight && !docking && before->count > 1 && after->count > 1) return false;
    for (size_t i = 0; i < before->count - docking; i++) PUSH(&both->corners, before->items[i]);
    append_legs(&both->corners, after->items, docking, after->count - 1);
    if (after->count > 1) both->free_end = next->free_end;
    return true;
}

static bool leads_nowhere(const machine_traits *traits, const route *trip) {
    if (trip->free_end) return true;
    pose end = pose_after(&trip->corners, trip->yaw);
    return distance(trip->corners.items[0].at, end.at) <= TOUCHING &&
           can_turn(traits, trip->yaw, end.heading);
}

bool spare_recharges(arena *memory, const fleet *robots, route_list *trips) {
    size_t count = trips->count;
    trips->count = 0;
    for (size_t r = 0; r < count; r++) {
        route trip = trips->items[r];
        const robot_state *robot = &robots->items[trip.robot];
        machine_traits traits = traits_of(&robot->robot);
        if (!route_sweeps(&trip) && leads_nowhere(&traits, &trip)) trip.corners.count = 1;
        route both;
        if (trips->count > 0 && LAST(trips).robot == trip.robot &&
            join_trips(memory, &traits, robot, &LAST(trips), &trip, &both)) {
            if (trip.corners.count == 1 ||
                (route_spare_time(robots, &both) >= 0 && route_work(&both) <= both.work_limit)) {
                LAST(trips) = both;
                continue;
            }
        }
        PUSH(trips, trip);
    }
    return trips->count < count;
}

double seconds_with_recharges(const robot_state *robot, double seconds, double metres) {
    static const double MOST_COMMUTING = 0.95; /* of a charge, to keep the estimate finite */
    double commuting = 2 * metres / robot->robot.max_speed / robot->battery_time;
    return seconds / (1 - lesser(isfinite(commuting) ? commuting : 0, MOST_COMMUTING));
}

/* The battery_time that gives a trip so long, and leaves the same share in reserve. */
static double battery_for(const robot_state *robot, double seconds) {
    return seconds * (1 + robot->reserve / robot->battery_time);
}

/* The batteries that would reach the nearest and the furthest of the passes. */
static interval batteries_needed(arena *memory, const split_terms *terms, const leg_list *legs) {
    interval needed = empty_interval();
    for (size_t i = 0; i < legs->count; i++) {
        if (legs->items[i].end.kind == LEG_TRANSIT) continue;
        check_cancelled(memory);
        arena *scratch = arena_open(memory);
        double best = INFINITY;
        for (size_t robot = 0; robot < terms->robots->count; robot++)
            best = lesser(best, battery_for(&terms->robots->items[robot],
                                            shortest_trip(scratch, terms, robot, legs->items[i])));
        arena_close(scratch);
        if (isfinite(best)) needed = interval_hull(needed, (interval){best, best});
    }
    return needed;
}

void check_batteries(arena *memory, const split_terms *terms, const leg_list *legs,
                     const work_split *result) {
    bool works = result->left_over == 0;
    check_trips(memory, terms->robots, &result->routes);
    for (size_t r = 0; r < result->routes.count; r++)
        works = works || route_sweeps(&result->routes.items[r]);
    if (works) return;
    interval needed = batteries_needed(memory, terms, legs);
    double nearest = ceil(needed.from + 1), furthest = ceil(needed.to + 1);
    fail(memory, OARP_BATTERY_TOO_SMALL,
         FACTS("robot.battery_time", NULL, {"needed", nearest}, {"needed_for_all", furthest}),
         "battery_time is too short to sweep anything and return to the dock with battery_reserve "
         "left; %.0f s would do for the nearest floor, and about %.0f seconds for the furthest",
         nearest, furthest);
}
