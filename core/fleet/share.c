#include "core/fleet/share.h"

#include "core/base/random.h"

/* The search for the earliest deadline stops when it is known to this share. */
static const double DEADLINE_PRECISION = 0.002;

static leg_list legs_of(arena *memory, const fleet *robots, const route_list *tours) {
    leg_list legs = {.memory = memory};
    for (const route *tour = tours->items; tour < tours->items + tours->count; tour++) {
        for (size_t i = 1; i < tour->corners.count; i++) {
            const corner *end = &tour->corners.items[i];
            if (end->kind == LEG_DOCK) continue;
            PUSH(&legs, (work_leg){{end[-1].at, end->at},
                                   end->kind,
                                   end->settled,
                                   robots->items[tour->robot].region});
        }
    }
    return legs;
}

/* A robot that was given no start uses the dock of another in its region, or else its own end, or
 * else the tour's corner nearest to the middle of the tour. */
static place chosen_start(navigator *way, const fleet *robots, const berth *own,
                          const route_list *tours) {
    for (const berth *other = robots->items; other < robots->items + robots->count; other++)
        if (other->has_start && other->region == own->region) return other->dock;
    if (own->end_kind == END_AT_POINT) return own->end;
    const route *tour = tours->items;
    while (robots->items[tour->robot].region != own->region) tour++;
    const corner_list *corners = &tour->corners;
    point middle = {0, 0}, best = corners->items[0].at;
    for (size_t i = 0; i < corners->count; i++)
        middle = stepped(middle, corners->items[i].at, 1 / (double)corners->count);
    double nearest = INFINITY;
    for (size_t i = 0; i < corners->count; i++) {
        point at = corners->items[i].at;
        if (distance(at, middle) >= nearest || region_at(way, at) != own->region) continue;
        nearest = distance(at, middle);
        best = at;
    }
    return (place){best, best, false};
}

typedef struct {
    navigator *searches;
    size_t count;
} search_cache;

static navigator *spread_from(arena *memory, const roadmap *roads, search_cache *cache, point at) {
    for (size_t i = 0; i < cache->count; i++)
        if (distance(cache->searches[i].source, at) == 0) return &cache->searches[i];
    navigator *way = &cache->searches[cache->count++];
    *way = navigator_create(memory, roads);
    navigator_spread(way, at);
    return way;
}

static robot_ways *settle_robots(arena *memory, navigator *way, fleet *robots,
                                 const route_list *tours) {
    robot_ways *ways = NEW(memory, robot_ways, robots->count);
    search_cache cache = {NEW(memory, navigator, 3 * robots->count), 0};
    for (size_t i = 0; i < robots->count; i++) {
        berth *own = &robots->items[i];
        if (!own->has_start) own->start = own->dock = chosen_start(way, robots, own, tours);
        if (own->end_kind != END_AT_POINT) own->end = own->dock;
        own->has_start = true;
        ways[i].start = spread_from(memory, way->roads, &cache, own->start.clear);
        ways[i].dock = spread_from(memory, way->roads, &cache, own->dock.clear);
        if (own->end_kind != END_ANYWHERE)
            ways[i].end = spread_from(memory, way->roads, &cache, own->end.clear);
    }
    return ways;
}

/* The legs from `first` round to before it, or the same backwards. */
static leg_list legs_from(arena *memory, const leg_list *legs, size_t first, bool backwards) {
    leg_list turned = {.memory = memory};
    for (size_t i = 0; i < legs->count; i++) {
        work_leg leg = legs->items[(first + (backwards ? legs->count - 1 - i : i)) % legs->count];
        if (backwards) leg.line = (segment){leg.line.to, leg.line.from};
        PUSH(&turned, leg);
    }
    return turned;
}

typedef struct {
    arena *memory, *best_memory;
    deal best;
    double cost;
} choosing;

/* Keeps the deal if it leaves no more work undone than the best, and returns whether it does not.
 */
static bool try_deal(choosing *choice, const deal_terms *terms, const leg_list *legs) {
    arena *scratch = arena_open(choice->memory);
    deal dealt = deal_legs(scratch, terms, legs);
    double cost = fleet_cost(scratch, terms->robots, &dealt.routes);
    double slack = choice->best.left_over > 0 ? 0.02 * choice->best.left_over : 0;
    bool whole = dealt.left_over <= choice->best.left_over + slack;
    bool fuller = !choice->best_memory || dealt.left_over < choice->best.left_over - slack;
    if (fuller || (whole && cost < choice->cost)) {
        if (choice->best_memory) arena_close(choice->best_memory);
        if (!fuller) dealt.left_over = lesser(dealt.left_over, choice->best.left_over);
        *choice = (choosing){choice->memory, scratch, dealt, cost};
    } else {
        arena_close(scratch);
    }
    return whole || fuller;
}

static void try_deadlines(choosing *choice, deal_terms terms, const leg_list *legs) {
    terms.deadline = INFINITY;
    if (!choice->best_memory || terms.robots->count == 1) try_deal(choice, &terms, legs);
    if (terms.robots->count == 1) return;
    double missed = 0, met = choice->cost;
    /* Most orders cannot beat the best so far, and one deal shows it. */
    terms.deadline = met * (1 - 5 * DEADLINE_PRECISION);
    while (met - missed > DEADLINE_PRECISION * met + 0.01) {
        *(try_deal(choice, &terms, legs) ? &met : &missed) = terms.deadline;
        if (missed > 0.98 * met) return;
        terms.deadline = missed > 0 ? (missed + met) / 2 : met * 0.8;
    }
}

/* Robots take their turns in the order in which the legs pass their starts. */
static void order_robots(arena *memory, const fleet *robots, const leg_list *legs,
                         generator *random, uint32_t *order) {
    heap nearest = {.memory = memory};
    for (uint32_t robot = 0; robot < robots->count; robot++) {
        double least = INFINITY, position = 0;
        for (size_t i = 0; i < legs->count; i++) {
            double gap = squared_distance(legs->items[i].line.from, robots->items[robot].start.at);
            if (gap < least) position = (double)i / (double)legs->count;
            least = lesser(least, gap);
        }
        heap_push(&nearest, position + random_share(random) / (double)robots->count, robot);
    }
    for (size_t turn = 0; turn < robots->count; turn++) order[turn] = heap_pop(&nearest).value;
}

static void check_batteries(arena *memory, const deal_terms *terms, const leg_list *legs,
                            const deal *dealt) {
    bool works = dealt->left_over == 0;
    for (size_t r = 0; r < dealt->routes.count; r++) {
        const route *trip = &dealt->routes.items[r];
        const berth *own = &terms->robots->items[trip->robot];
        bool is_first =
            (r == 0 || trip[-1].robot != trip->robot) && distance(own->start.at, own->dock.at) > 0;
        double seconds = route_time(terms->robots, trip);
        if (seconds > (is_first ? own->battery_left : own->battery_time))
            fail(memory, OARP_BATTERY_TOO_SMALL,
                 "%s is too short for robot %zu even to drive %s; %.0f s would do",
                 is_first ? "battery_left" : "battery_time", trip->robot,
                 is_first ? "from its start to its dock" : "from its dock to its end",
                 ceil(seconds + 1));
        for (size_t i = 1; i < trip->corners.count; i++)
            works |=
                trip->corners.items[i].kind == LEG_PASS || trip->corners.items[i].kind == LEG_EDGE;
    }
    if (works) return;
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < legs->count; i++) {
        double best = INFINITY;
        if (legs->items[i].kind == LEG_TRANSIT) continue;
        arena *scratch = arena_open(memory);
        for (size_t robot = 0; robot < terms->robots->count; robot++)
            best = lesser(best, shortest_trip(scratch, terms, robot, legs->items[i]));
        arena_close(scratch);
        least = lesser(least, best);
        if (isfinite(best)) most = greater(most, best);
    }
    fail(memory, OARP_BATTERY_TOO_SMALL,
         "battery_time is too short to sweep anything and return to the dock; %.0f s would do for "
         "the nearest floor, and about %.0f seconds for the furthest",
         ceil(least + 1), ceil(most + 1));
}

deal share_tours(arena *memory, navigator *way, fleet *robots, const route_list *tours,
                 size_t tries, uint64_t seed) {
    arena *scratch = arena_open(memory);
    uint32_t *order = NEW(scratch, uint32_t, robots->count);
    deal_terms terms = {way, robots, settle_robots(scratch, way, robots, tours), order, 0, 0};
    leg_list legs = legs_of(scratch, robots, tours);
    choosing choice = {.memory = scratch};
    generator random = {seed};
    for (size_t attempt = 0; attempt < tries; attempt++) {
        arena *turn = arena_open(scratch);
        /* A single robot's tour already starts where it does. */
        bool keeps_start = attempt < 2 || (robots->count == 1 && attempt % 4 < 2);
        size_t first = keeps_start ? 0 : random_below(&random, legs.count);
        leg_list turned = legs_from(turn, &legs, first, attempt % 2);
        order_robots(turn, robots, &turned, &random, order);
        terms.early = attempt < 2 ? 0.1 : 0.4 * random_share(&random);
        try_deadlines(&choice, terms, &turned);
        arena_close(turn);
    }
    check_batteries(scratch, &terms, &legs, &choice.best);
    route_list sorted = {.memory = scratch};
    for (size_t robot = 0; robot < robots->count; robot++)
        for (size_t r = 0; r < choice.best.routes.count; r++)
            if (choice.best.routes.items[r].robot == robot)
                PUSH(&sorted, choice.best.routes.items[r]);
    deal dealt = {routes_copy(memory, &sorted), choice.best.left_over};
    arena_close(scratch);
    return dealt;
}
