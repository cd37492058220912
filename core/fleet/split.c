#include "core/fleet/split.h"

#include "core/fleet/battery.h"
#include "core/fleet/territory.h"
#include "core/floor/outline.h"

/* The search for the earliest deadline stops when it is known to this share. */
static const double DEADLINE_PRECISION = 0.003;

/* A split in which robots work side by side everywhere counts as this much slower. */
static const double PRICE_OF_MINGLING = 0.25;
/* Territories are toured anew, so they have this much more to gain from improvement. */
static const double GAIN_FROM_POLISHING = 0.04;
/* Robots whose docks are several tools apart are expected to keep to separate territories. */
static const double FOR_DISTANT_DOCKS = 0.15;
/* The share of a trip that is given up to end it near the dock, unless chance finds a better. */
static const double USUALLY_EARLY = 0.1;
enum { ESTIMATED_STEPS = 4, BALANCING_STEPS = 10, TOOLS_APART = 10 };

static bool can_be_dock(pose_router *router, const place *other, place *dock) {
    *dock = (place){.at = other->at};
    return find_entry_and_exit(router, other->yaw, dock);
}

/* A robot that was given no start uses the dock of another in its region, or else its own end, or
 * else the corner by a wall that is nearest to the middle of the tour. */
static place chosen_start(pose_router *router, const fleet *robots, const robot_state *robot,
                          const route_list *tours) {
    place borrowed;
    for (const robot_state *other = robots->items; other < robots->items + robots->count; other++)
        if (other->has_start && other->region == robot->region &&
            can_be_dock(router, &other->dock, &borrowed))
            return borrowed;
    if (robot->end_kind == END_AT_POINT && can_be_dock(router, &robot->end, &borrowed))
        return borrowed;
    const route *tour = tours->items;
    while (robots->items[tour->robot].region != robot->region) tour++;
    const corner_list *corners = &tour->corners;
    point middle = {0, 0};
    place best = open_place((pose){corners->items[0].at, NAN});
    for (size_t i = 0; i < corners->count; i++)
        middle = stepped(middle, corners->items[i].at, 1 / (double)corners->count);
    double nearest = INFINITY;
    for (size_t i = 0; i < corners->count; i++) {
        point at = corners->items[i].at;
        double gap = distance(at, middle) * (floor_by_wall(router->roads->floor, at) ? 1 : 10);
        place tried = {.at = at};
        if (gap >= nearest || region_at(router, at) != robot->region ||
            !find_entry_and_exit(router, NAN, &tried) || tried.is_tight)
            continue;
        nearest = gap;
        best = tried;
    }
    if (isinf(nearest))
        fail(router->path.memory, OARP_NO_ROOM, FIELD("start"),
             "there is no place on the floor with room for a dock; give the robot a start");
    return best;
}

typedef struct {
    pose_router *searches;
    size_t count;
} search_cache;

static pose_router *spread_from(arena *memory, const roadmap *roads, search_cache *cache,
                                point at) {
    for (size_t i = 0; i < cache->count; i++)
        if (distance(cache->searches[i].source, at) == 0) return &cache->searches[i];
    pose_router *router = &cache->searches[cache->count++];
    *router = router_create(memory, roads);
    router_spread(router, at);
    return router;
}

fleet fleet_with_starts(arena *memory, pose_router *router, const fleet *robots,
                        const route_list *tours) {
    fleet placed = {memory, arena_copy(memory, robots->items, robots->count, sizeof(robot_state)),
                    robots->count, robots->count};
    for (robot_state *robot = placed.items; robot < placed.items + placed.count; robot++) {
        if (!robot->has_start)
            robot->start = robot->dock = chosen_start(router, &placed, robot, tours);
        if (robot->end_kind != END_AT_POINT) robot->end = robot->dock;
        robot->has_start = true;
    }
    return placed;
}

fleet fleet_as_routed(arena *memory, pose_router *router, const fleet *robots,
                      const route_list *routes) {
    fleet placed = {memory, arena_copy(memory, robots->items, robots->count, sizeof(robot_state)),
                    robots->count, robots->count};
    for (const route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        robot_state *robot = &placed.items[trip->robot];
        if (robot->has_start) continue;
        robot->has_start =
            can_be_dock(router, &(place){trip->corners.items->at, .yaw = trip->yaw}, &robot->dock);
        robot->start = robot->dock;
    }
    return fleet_with_starts(memory, router, &placed, routes);
}

split_terms split_terms_for(arena *memory, pose_router *router, const fleet *robots) {
    robot_searches *searches = NEW(memory, robot_searches, robots->count);
    search_cache cache = {NEW(memory, pose_router, 3 * robots->count), 0};
    for (size_t i = 0; i < robots->count; i++) {
        const robot_state *robot = &robots->items[i];
        searches[i].start = spread_from(memory, router->roads, &cache, robot->start.out.clear.at);
        searches[i].dock = spread_from(memory, router->roads, &cache, robot->dock.in.clear.at);
        if (robot->end_kind != END_ANYWHERE)
            searches[i].end = spread_from(memory, router->roads, &cache, robot->end.in.clear.at);
    }
    return (split_terms){router, robots, searches, .turns = robots->count, .early = USUALLY_EARLY};
}

/* The legs from `first` round to before it, or the same backwards. */
static leg_list legs_from(arena *memory, const leg_list *legs, size_t first, bool backwards) {
    leg_list turned = {.memory = memory};
    for (size_t i = 0; i < legs->count; i++) {
        work_leg leg = legs->items[(first + (backwards ? legs->count - 1 - i : i)) % legs->count];
        if (backwards)
            leg = (work_leg){leg.end.at, corner_backwards(leg.from, &leg.end), leg.region,
                             leg.is_bound};
        PUSH(&turned, leg);
    }
    return turned;
}

typedef struct {
    arena *memory, *best_memory;
    work_split best;
    double cost;
} choosing;

/* The share of the passes' length that lies near another robot's passes. */
static double mingling(arena *memory, const floor_model *floor, const route_list *routes) {
    enum { SEVERAL = -1, MOST_BUCKETS = 1 << 14 };
    bucket_grid grid = bucket_grid_over(shape_bounds(floor->target_outline, SAME_AXES),
                                        2 * floor->spacing, MOST_BUCKETS);
    size_t count = bucket_at(&grid, 0, grid.rows);
    int32_t *robots = NEW(memory, int32_t, count), *visits = NEW(memory, int32_t, count);
    for (const route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        for (const corner *end = trip->corners.items + 1;
             end < trip->corners.items + trip->corners.count; end++) {
            size_t steps = end->kind == LEG_TRANSIT
                               ? 0
                               : (size_t)(2 * distance(end[-1].at, end->at) / grid.side);
            for (size_t step = 0; step < steps; step++) {
                point at = between(end[-1].at, end->at, ((double)step + 0.5) / (double)steps);
                uint32_t bucket =
                    bucket_at(&grid, bucket_column(&grid, at.x), bucket_row(&grid, at.y));
                bool alone = visits[bucket]++ == 0 || robots[bucket] == (int32_t)trip->robot;
                robots[bucket] = alone ? (int32_t)trip->robot : SEVERAL;
            }
        }
    }
    double shared = 0, all = 1;
    for (size_t i = 0; i < count; i++) {
        all += visits[i];
        if (robots[i] == SEVERAL) shared += visits[i];
    }
    return shared / all;
}

/* Keeps a split, and its arena `owner`, if it is the best so far. Returns whether it leaves no more
 * work undone than the best. */
static bool offer_split(choosing *choice, arena *owner, const split_terms *terms, work_split result,
                        double discount) {
    double cost = (1 - discount) * fleet_cost(owner, terms->robots, &result.routes);
    if (terms->robots->count > 1)
        cost *=
            1 + PRICE_OF_MINGLING * mingling(owner, terms->router->roads->floor, &result.routes);
    double slack = 0.02 * choice->best.left_over;
    bool whole = result.left_over <= choice->best.left_over + slack;
    bool fuller = !choice->best_memory || result.left_over < choice->best.left_over - slack;
    if (fuller || (whole && cost < choice->cost)) {
        if (choice->best_memory) arena_close(choice->best_memory);
        if (!fuller) result.left_over = lesser(result.left_over, choice->best.left_over);
        *choice = (choosing){choice->memory, owner, result, cost};
    } else {
        arena_close(owner);
    }
    return whole || fuller;
}

static bool try_split(choosing *choice, const split_terms *terms, const leg_list *legs) {
    arena *owner = arena_open(choice->memory);
    work_split result = cut_trips(owner, terms, legs);
    return offer_split(choice, owner, terms, result, 0);
}

/* Each robot that would finish before the last gets more work. Later steps are smaller. */
static void reweigh(double *weights, const territory_estimate *estimates, const double *seconds,
                    size_t count, int step) {
    double longest = 0;
    for (size_t i = 0; i < count; i++) longest = greater(longest, seconds[i]);
    for (size_t i = 0; i < count; i++) {
        double commuting = lesser(estimates[i].commuting, seconds[i]);
        weights[i] *=
            pow(clamp((longest - commuting) / (seconds[i] - commuting + NEGLIGIBLE), 1, 4),
                3.0 / (3 + step));
    }
}

/* Tours are dear, so the weights are first settled on estimates. */
static double *first_weights(arena *memory, territories *division) {
    const fleet *robots = division->robots;
    double *weights = NEW(memory, double, robots->count),
           *seconds = NEW(memory, double, robots->count);
    for (size_t i = 0; i < robots->count; i++) weights[i] = sqrt(robots->items[i].robot.max_speed);
    for (int step = 0; step < ESTIMATED_STEPS; step++) {
        territories_divide(memory, division, weights);
        const territory_estimate *estimates = estimate_territories(memory, division);
        for (size_t i = 0; i < robots->count; i++)
            seconds[i] = seconds_with_stays(
                &robots->items[i],
                estimates[i].work + estimates[i].commuting + robots->items[i].other_work, 0);
        reweigh(weights, estimates, seconds, robots->count, step);
    }
    return weights;
}

static void try_territories(choosing *choice, split_terms terms, const leg_list *legs,
                            size_t tries) {
    const fleet *robots = terms.robots;
    arena *scratch = arena_open(choice->memory);
    territories division = territories_create(scratch, &terms, legs);
    double *weights = first_weights(scratch, &division);
    double discount = GAIN_FROM_POLISHING;
    for (const robot_state *robot = robots->items; robot < robots->items + robots->count; robot++)
        if (distance(robot->dock.at, robots->items[0].dock.at) >
            TOOLS_APART * robot->robot.tool.width)
            discount = FOR_DISTANT_DOCKS;
    terms.deadline = INFINITY;
    terms.early = USUALLY_EARLY;
    for (int step = 0; step < BALANCING_STEPS && (size_t)step < tries; step++) {
        arena *owner = arena_open(choice->memory);
        territories_divide(owner, &division, weights);
        work_split result = split_by_territory(owner, terms, &division);
        reweigh(weights, estimate_territories(owner, &division),
                robot_times(owner, robots, &result.routes), robots->count, step + 1);
        offer_split(choice, owner, &terms, result, discount);
    }
    arena_close(scratch);
}

/* Finds the earliest deadline by which the robots can do all that they can. */
static void try_deadlines(choosing *choice, split_terms terms, const leg_list *legs) {
    terms.deadline = INFINITY;
    bool is_first = !choice->best_memory;
    if (is_first || terms.robots->count == 1) try_split(choice, &terms, legs);
    if (terms.robots->count == 1) return;
    double missed = 0, met = choice->cost;
    /* An order that cannot beat the best so far shows it in its first split. */
    terms.deadline =
        met * (is_first ? 2 / (1 + (double)terms.robots->count) : 1 - DEADLINE_PRECISION);
    while (met - missed > DEADLINE_PRECISION * met + 0.01) {
        *(try_split(choice, &terms, legs) ? &met : &missed) = terms.deadline;
        terms.deadline = missed > 0 ? (missed + met) / 2 : met * 0.85;
    }
}

/* Robots take their turns in the order in which the legs pass their starts. */
static void order_robots(arena *memory, const fleet *robots, const leg_list *legs,
                         generator *random, uint32_t *order) {
    heap nearest = {.memory = memory};
    for (uint32_t robot = 0; robot < robots->count; robot++) {
        double least = INFINITY, position = 0;
        for (size_t i = 0; i < legs->count; i++) {
            double gap = squared_distance(legs->items[i].from, robots->items[robot].start.at);
            if (gap < least) position = (double)i / (double)legs->count;
            least = lesser(least, gap);
        }
        heap_push(&nearest, position + random_share(random) / (double)robots->count, robot);
    }
    for (size_t turn = 0; turn < robots->count; turn++) order[turn] = heap_pop(&nearest).value;
}

/* The best of several orders of the legs and of the robots. */
static work_split best_split(arena *memory, split_terms terms, const leg_list *legs,
                             split_options options) {
    const fleet *robots = terms.robots;
    const floor_model *floor = terms.router->roads->floor;
    uint32_t *order = NEW(memory, uint32_t, robots->count);
    terms.order = order;
    choosing choice = {.memory = memory};
    generator random = {options.seed};
    bool may_turn_round = !options.keep_order && options.one_way == ONE_WAY_NONE &&
                          floor->traits.fits_backwards && tool_is_centred(&floor->robot.tool);
    for (size_t attempt = 0; attempt < options.tries; attempt++) {
        arena *turn = arena_open(memory);
        /* A single robot's tour already starts where it does. */
        bool keeps_start =
            attempt < 2 || options.keep_order || (robots->count == 1 && attempt % 4 < 2);
        size_t first = keeps_start ? 0 : random_below(&random, legs->count);
        leg_list turned = legs_from(turn, legs, first, attempt % 2 && may_turn_round);
        order_robots(turn, robots, &turned, &random, order);
        terms.early = attempt == 0 || (attempt == 1 && may_turn_round)
                          ? USUALLY_EARLY
                          : 0.4 * random_share(&random);
        try_deadlines(&choice, terms, &turned);
        arena_close(turn);
        if (robots->count == 1 && !makes_trips(robots->items)) break;
    }
    if (robots->count > 1 && !options.keep_order)
        try_territories(&choice, terms, legs, options.tries);
    return choice.best;
}

/* Each robot is a fleet of one, with the legs of its own tours. */
static work_split split_as_assigned(arena *memory, split_terms terms, const route_list *tours,
                                    split_options options) {
    const fleet *robots = terms.robots;
    work_split all = {{.memory = memory}, 0};
    terms.turns = 1;
    for (size_t robot = 0; robot < robots->count; robot++, terms.searches++) {
        route_list assigned = {.memory = memory};
        for (size_t i = 0; i < tours->count; i++)
            if (tours->items[i].robot == robot) PUSH(&assigned, tours->items[i]);
        leg_list legs = legs_of(memory, terms.router, robots, &assigned);
        terms.robots = &(fleet){.items = &robots->items[robot], .count = 1};
        work_split trips = best_split(memory, terms, &legs, options);
        all.left_over += trips.left_over;
        for (size_t r = 0; r < trips.routes.count; r++) {
            PUSH(&all.routes, trips.routes.items[r]);
            LAST(&all.routes).robot = robot;
        }
    }
    return all;
}

work_split split_tours(arena *memory, pose_router *router, const fleet *robots,
                       const route_list *tours, split_options options) {
    arena *scratch = arena_open(memory);
    fleet placed = fleet_with_starts(scratch, router, robots, tours);
    split_terms terms = split_terms_for(scratch, router, &placed);
    terms.one_way = options.one_way;
    terms.spares_water = options.spares_water;
    leg_list legs = legs_of(scratch, router, &placed, tours);
    work_split result = options.keep_robots ? split_as_assigned(scratch, terms, tours, options)
                                            : best_split(scratch, terms, &legs, options);
    if (!options.may_fail)
        check_batteries(scratch, &terms, &legs, &result);
    else if (trip_over_battery(&placed, &result.routes))
        result.left_over = INFINITY;

    route_list sorted = {.memory = scratch};
    for (size_t robot = 0; robot < placed.count; robot++)
        for (size_t r = 0; r < result.routes.count; r++)
            if (result.routes.items[r].robot == robot) PUSH(&sorted, result.routes.items[r]);
    result.routes = routes_copy(memory, &sorted);
    arena_close(scratch);
    return result;
}
