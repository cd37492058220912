#include "core/schedule/traffic.h"

#include <stdio.h>

#include "core/schedule/dependencies.h"
#include "core/schedule/detour.h"
#include "core/travel/short_legs.h"
#include "core/travel/wide_berth.h"

/* In lengths of a robot. Short moves let one robot follow closely on another, but each then takes
 * a message. So the shorter are used only if they finish this share sooner. */
static const double LONG_MOVES = 4, SHORT_MOVES = 1, WORTH_MESSAGES = 0.005;
/* A detour leaves floor unswept, so it must save this share of the shift. */
static const double WORTH_A_DETOUR = 0.01;
enum { DETOURS_PER_ROBOT = 16, MOST_IDLE_DETOURS = 12 };
/* Tests of two moves, for each waypoint. They come to a few hundredths of the effort's planning. */
static const double TESTS[] = {
    [OARP_EFFORT_FAST] = 300, [OARP_EFFORT_NORMAL] = 1500, [OARP_EFFORT_THOROUGH] = 30000};

typedef struct {
    arena *memory; /* of its own */
    printed_routes *printed;
    journeys all;
    timetable table;
} traffic;

/* A trial takes the first order of the robots that comes. */
static traffic traffic_of(arena *memory, const plan_problem *problem, const route_list *routes,
                          double lengths, bool is_trial) {
    traffic made = {.memory = arena_open(memory)};
    made.printed = NEW(made.memory, printed_routes, 1);
    *made.printed = print_routes(made.memory, problem, routes);
    made.all = journeys_of(made.memory, problem, made.printed, lengths);
    double waypoints = 0;
    for (size_t r = 0; r < routes->count; r++) waypoints += (double)routes->items[r].corners.count;
    made.table = find_timetable(made.memory, &made.all,
                                is_trial ? 0 : waypoints * TESTS[problem->request->effort],
                                problem->request->seed);
    return made;
}

/* Keeps `other` if it finishes sooner by this share, and releases the one that is not kept. */
static bool take_if_sooner(traffic *best, traffic other, double share) {
    bool is_sooner = other.table.finish < (1 - share) * best->table.finish;
    arena_close(is_sooner ? best->memory : other.memory);
    if (is_sooner) *best = other;
    return is_sooner;
}

/* A mended trip may take a few milliseconds more, which its battery must allow. */
static void mend_route(arena *memory, const plan_problem *problem, route *trip) {
    route mended = route_copy(memory, trip);
    mend_short_legs(memory, problem->floor, &mended);
    double spare = route_spare_time(&problem->robots, trip);
    if (spare < 0 || route_spare_time(&problem->robots, &mended) >= 0) *trip = mended;
}

/* A changed route, and the seconds that the change counts for. */
typedef struct {
    size_t index;
    route trip;
    double cost;
} remedy;

static pose on_floor(const plan_problem *problem, pose in_map) {
    axes frame = problem->floor->frame;
    return (pose){into_axes(frame, in_map.at),
                  remainder(in_map.heading - heading_of(frame.axis), 2 * PI)};
}

/* One detour should pass a whole row of docks, so it keeps clear of all others' if it can. */
static remedy detour_for(arena *memory, const plan_problem *problem, const journeys *all,
                         hindrance cause, generator *random, const route_list *routes) {
    const move *held = &all->moves.items[cause.move];
    const route *trip = &routes->items[held->waypoint.route];
    blockage blocked = {held->waypoint.waypoint > 0 ? (held[-1].metres + held->metres) / 2 : 0,
                        {.memory = memory},
                        trip == &LAST(routes) || trip[1].robot != trip->robot};
    PUSH(&blocked.parked, on_floor(problem, all->moves.items[cause.parked].end));
    for (size_t robot = 0; robot < all->robot_count; robot++) {
        const move *last = &all->moves.items[all->firsts[robot + 1] - 1];
        if (robot != held->robot && last->standing.count > 0)
            PUSH(&blocked.parked, on_floor(problem, last->end));
    }
    remedy found = {held->waypoint.route, *trip, 0};
    found.cost = go_round(memory, problem, blocked, random, &found.trip);
    blocked.parked.count = 1;
    if (isinf(found.cost)) found.cost = go_round(memory, problem, blocked, random, &found.trip);
    return found;
}

/* A robot that may end anywhere goes on to the nearest place of its own where it is in nobody's
 * way. */
static remedy other_end_for(arena *memory, const plan_problem *problem, const journeys *all,
                            hindrance cause, const route_list *routes) {
    const move *parked = &all->moves.items[cause.parked], *nearest = NULL;
    remedy found = {parked->waypoint.route, routes->items[parked->waypoint.route], INFINITY};
    if (!found.trip.free_end || cause.parked + 1 != all->firsts[parked->robot + 1]) return found;
    for (const move *next = &all->moves.items[all->firsts[parked->robot]]; next < parked; next++) {
        bool is_free = !next->is_contested || next->standing.count == 0;
        if (is_free && (!nearest || distance(next->end.at, parked->end.at) <
                                        distance(nearest->end.at, parked->end.at)))
            nearest = next;
    }
    if (nearest)
        found.cost = drive_on_to(memory, problem, on_floor(problem, nearest->end), &found.trip);
    return found;
}

/* Removes one of the timetable's hindrances, in the cheapest way. Returns false if there is none.
 */
static bool remove_hindrance(arena *memory, const plan_problem *problem, const traffic *now,
                             generator *random, route_list *routes) {
    remedy best = {.cost = INFINITY};
    for (size_t i = 0; i < now->table.hindrances.count; i++) {
        hindrance cause = now->table.hindrances.items[i];
        remedy next = other_end_for(memory, problem, &now->all, cause, routes);
        if (isinf(next.cost)) next = detour_for(memory, problem, &now->all, cause, random, routes);
        if (next.cost < best.cost) best = next;
    }
    if (isinf(best.cost)) return false;
    mend_route(memory, problem, &best.trip);
    routes->items[best.index] = best.trip;
    return true;
}

static _Noreturn void refuse(arena *memory, const traffic *now) {
    hindrance cause = now->table.hindrances.items[0];
    const move *held = &now->all.moves.items[cause.move],
               *parked = &now->all.moves.items[cause.parked];
    char field[32];
    (void)snprintf(field, sizeof field, "fleet[%u]", parked->robot);
    fail(memory, OARP_ROBOTS_BLOCKED,
         FACTS(field, &parked->end.at, {"robot", held->robot}, {"parked", parked->robot}),
         "robot %u has no way past robot %u, which stands at (%.3f, %.3f); move their starts, "
         "docks or ends "
         "apart or out of the passage, give them one place, or lower separation",
         held->robot, parked->robot, parked->end.at.x, parked->end.at.y);
}

static traffic without_deadlock(arena *memory, const plan_problem *problem, generator *random,
                                route_list *routes) {
    for (size_t detours = 0;; detours++) {
        traffic now = traffic_of(memory, problem, routes, SHORT_MOVES, false);
        if (isfinite(now.table.finish)) return now;
        if (detours == DETOURS_PER_ROBOT * problem->robots.count ||
            !remove_hindrance(memory, problem, &now, random, routes))
            refuse(memory, &now);
        arena_close(now.memory);
    }
}

/* One detour may gain nothing until the next pass by the same dock has one too. */
static void go_round_charging_robots(arena *memory, const plan_problem *problem, generator *random,
                                     route_list *routes, traffic *best) {
    route_list changed = routes_copy(memory, routes);
    traffic now = *best;
    for (size_t idle = 0; idle < MOST_IDLE_DETOURS && isfinite(now.table.finish); idle++) {
        const hindrance *cause = now.table.hindrances.items;
        if (now.table.hindrances.count == 0 || cause->seconds < WORTH_A_DETOUR * now.table.finish ||
            best->table.finish < (1 + WORTH_A_DETOUR) * best->table.driving ||
            !remove_hindrance(memory, problem, &now, random, &changed))
            break;
        if (now.memory != best->memory) arena_close(now.memory);
        now = traffic_of(memory, problem, &changed, SHORT_MOVES, true);
        if (now.table.finish >= (1 - WORTH_A_DETOUR) * best->table.finish) continue;
        take_if_sooner(best, now, 0);
        *routes = routes_copy(memory, &changed);
        idle = 0;
    }
    if (now.memory != best->memory) arena_close(now.memory);
}

printed_routes order_traffic(arena *memory, const plan_problem *problem, route_list *routes) {
    pose_router router = router_create(memory, problem->roads);
    for (route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        route wider = with_wide_berth(memory, &router, trip);
        if (route_spare_time(&problem->robots, &wider) >= 0) *trip = wider;
        mend_route(memory, problem, trip);
    }
    generator random = {problem->request->seed};
    traffic best = without_deadlock(memory, problem, &random, routes);
    if (problem->robots.count > 1) {
        go_round_charging_robots(memory, problem, &random, routes, &best);

        take_if_sooner(&best, traffic_of(memory, problem, routes, LONG_MOVES, false),
                       -WORTH_MESSAGES);
    }
    printed_routes ordered = routes_in_order(memory, &best.all, &best.table);
    arena_close(best.memory);
    return ordered;
}
