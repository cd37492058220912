#include "core/fleet/battery.h"

/* Only a trip that does no work can be over its battery. */
static void check_trip(arena *memory, const fleet *robots, const route *trip, bool is_first) {
    const berth *own = &robots->items[trip->robot];
    bool from_start = is_first && (own->battery_left < own->battery_time ||
                                   distance(own->start.at, own->dock.at) > 0);
    double seconds = route_time(robots, trip);
    if (seconds > (from_start ? own->battery_left : own->battery_time))
        fail(memory, OARP_BATTERY_TOO_SMALL,
             "%s is too short for robot %zu even to drive %s; %.0f s would do",
             from_start ? "battery_left" : "battery_time", trip->robot,
             from_start ? "from its start to its dock" : "from its dock to its end",
             ceil(seconds + 1));
}

static bool sweeps(const route *trip) {
    for (size_t i = 1; i < trip->corners.count; i++)
        if (trip->corners.items[i].kind == LEG_PASS || trip->corners.items[i].kind == LEG_EDGE)
            return true;
    return false;
}

/* The batteries that would reach the nearest and the furthest of the passes. */
static interval batteries_needed(arena *memory, const deal_terms *terms, const leg_list *legs) {
    interval needed = empty_interval();
    for (size_t i = 0; i < legs->count; i++) {
        if (legs->items[i].kind == LEG_TRANSIT) continue;
        check_cancelled(memory);
        arena *scratch = arena_open(memory);
        double best = INFINITY;
        for (size_t robot = 0; robot < terms->robots->count; robot++)
            best = lesser(best, shortest_trip(scratch, terms, robot, legs->items[i]));
        arena_close(scratch);
        if (isfinite(best)) needed = interval_hull(needed, (interval){best, best});
    }
    return needed;
}

void check_batteries(arena *memory, const deal_terms *terms, const leg_list *legs,
                     const deal *dealt) {
    bool works = dealt->left_over == 0;
    for (size_t r = 0; r < dealt->routes.count; r++) {
        const route *trip = &dealt->routes.items[r];
        check_trip(memory, terms->robots, trip, r == 0 || trip[-1].robot != trip->robot);
        works = works || sweeps(trip);
    }
    if (works) return;
    interval needed = batteries_needed(memory, terms, legs);
    fail(memory, OARP_BATTERY_TOO_SMALL,
         "battery_time is too short to sweep anything and return to the dock; %.0f s would do for "
         "the nearest floor, and about %.0f seconds for the furthest",
         ceil(needed.from + 1), ceil(needed.to + 1));
}
