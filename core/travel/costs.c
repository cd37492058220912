#include "core/travel/costs.h"

#include "core/machine/drive.h"

/* About this share of a detour's added time is spent driving further, and the rest turning. */
static const double DETOUR_DRIVING = 0.7;

/* Transits may sweep the same floor as each other, so a tour counts only this share of it. */
static const double TRANSIT_EARNINGS = 0.35;
/* A rough router seeks no path round a wall. It adds a second stop, and this share of the line. */
static const double GUESSED_DETOUR = 0.5;

struct known_cost {
    uint64_t pair; /* 0 in an empty slot */
    float seconds;
    float detour; /* the part known to go on a detour; 0 before walls are tested */
    bool exact;   /* else this is a bound */
    bool settled;
};

cost_table cost_table_create(arena *memory, pose_router *router, const terminal *ends, size_t count,
                             transit_earnings earnings) {
    size_t capacity = 64;
    while (capacity < 8 * count) capacity *= 2;
    return (cost_table){earnings,
                        router,
                        ends,
                        memory,
                        NEW(memory, struct known_cost, capacity),
                        .capacity = capacity,
                        .has_estimates = router->roads->poses != NULL,
                        .stamps.memory = memory};
}

/* The end that is left, and below it the one that is entered. */
static uint64_t pair_of(const cost_table *costs, uint32_t a, uint32_t b) {
    if (costs->is_one_way) return a % 2 ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
    bool mirrors = !costs->is_directed || machine_is_round(&costs->router->roads->floor->robot);
    return a < b || !mirrors ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

static const terminal *end_left(const cost_table *costs, uint64_t pair) {
    return &costs->ends[pair >> 32];
}
static const terminal *end_entered(const cost_table *costs, uint64_t pair) {
    return &costs->ends[(uint32_t)pair];
}

static struct known_cost *slot_of(const cost_table *costs, uint64_t pair) {
    size_t slot = (size_t)(pair * 0x9E3779B97F4A7C15U >> 32);
    for (;; slot++) {
        struct known_cost *known = &costs->known[slot & (costs->capacity - 1)];
        if (known->pair == pair || known->pair == 0) return known;
    }
}

static void remember(cost_table *costs, struct known_cost cost) {
    struct known_cost *slot = slot_of(costs, cost.pair);
    costs->known_count += slot->pair == 0;
    *slot = cost;
    if (2 * costs->known_count <= costs->capacity) return;
    const struct known_cost *old = costs->known;
    costs->capacity *= 2;
    costs->known = NEW(costs->memory, struct known_cost, costs->capacity);
    for (size_t i = 0; i < costs->capacity / 2; i++)
        if (old[i].pair) *slot_of(costs, old[i].pair) = old[i];
}

/* A long leg that is parallel to no wall can mostly be squared off, for less than its penalty. */
static double link_penalty(const pose_router *router, const terminal *from, const terminal *to,
                           const point *corners, size_t count) {
    double squared_off = pass_overhead(&router->roads->floor->robot) +
                         0.4 * distance(from->at, to->at) / router->roads->floor->robot.max_speed;
    return lesser(transit_penalty(router->penalties, corners, count, from->heading,
                                  reversed_heading(to->heading)),
                  squared_off);
}

static float cost_through(cost_table *costs, const terminal *from, const terminal *to,
                          const point *corners, size_t count) {
    double seconds = transit_time(&costs->router->roads->floor->robot, corners, count,
                                  from->heading, reversed_heading(to->heading));
    if (costs->router->penalties) seconds += link_penalty(costs->router, from, to, corners, count);
    /* Skipping stripes out and back costs just what the path home does, so this breaks the tie. */
    if (costs->likes_neighbours &&
        fabs(cross(direction_at(from->heading), minus(to->at, from->at))) >
            1.5 * costs->router->roads->floor->spacing)
        seconds += pass_overhead(&costs->router->roads->floor->robot) / 8;
    coverage *swept = costs->earnings.swept;
    costs->stamps.count = 0;
    for (size_t i = 1; swept && i < count; i++)
        stamp_leg(swept, (segment){corners[i - 1], corners[i]}, swept->floor->spacing,
                  &costs->stamps);
    double earned = swept ? TRANSIT_EARNINGS *
                                worth(swept, costs->earnings.price, stamps_missed(&costs->stamps))
                          : 0;
    return (float)greater(seconds - earned, lesser(seconds, 0));
}

static float cost_with_no_walls(cost_table *costs, const terminal *from, const terminal *to) {
    if (!costs->router->roads->poses)
        return cost_through(costs, from, to, (const point[]){from->at, to->at}, 2);
    dubins_list paths;
    list_dubins_paths(&costs->router->roads->floor->robot, pose_leaving(from), pose_entering(to), 1,
                      INFINITY, &paths);
    costs->router->steps += STEPS_PER_DUBINS_PATH / 4.0;
    return paths.count ? (float)paths.items[0].seconds : 0;
}

static struct known_cost best_known(cost_table *costs, uint32_t a, uint32_t b) {
    if (!may_be_joined(costs, a, b))
        return (struct known_cost){.seconds = (float)NO_PATH, .exact = true};
    if (costs->ends[a].anywhere || costs->ends[b].anywhere)
        return (struct known_cost){.exact = true};
    uint64_t pair = pair_of(costs, a, b);
    struct known_cost cost = *slot_of(costs, pair);
    if (cost.pair) return cost;
    cost.pair = pair;
    cost.seconds = cost_with_no_walls(costs, end_left(costs, pair), end_entered(costs, pair));
    remember(costs, cost);
    return cost;
}

double cost_at_least(const cost_table *costs, uint32_t a, uint32_t b) {
    if (costs->ends[a].anywhere || costs->ends[b].anywhere || !costs->router->roads->poses)
        return 0;
    return distance(costs->ends[a].at, costs->ends[b].at) /
           costs->router->roads->floor->robot.max_speed;
}

double cost_bound(cost_table *costs, uint32_t a, uint32_t b) {
    return best_known(costs, a, b).seconds;
}

/* Searches a little further than asked, which keeps a pair from being searched again and again. */
static void search_detour(cost_table *costs, const terminal *from, const terminal *to, double limit,
                          struct known_cost *cost) {
    pose_router *router = costs->router;
    double further = greater(limit - cost->seconds, 0) * 1.01 + cost->detour;
    double longest = distance(from->at, to->at) + (cost->detour + further) *
                                                      router->roads->floor->robot.max_speed *
                                                      DETOUR_DRIVING;
    /* A transit takes as long either way. */
    const terminal *first = to->spread ? to : from, *last = to->spread ? from : to;
    const point_list *path = first->spread ? &first->spread->corners : &router->corners;
    if (first->spread ? transit_from_source(first->spread, last->at)
                      : transit_find(router, from->at, to->at, longest)) {
        float seconds = cost_through(costs, first, last, path->items, path->count);
        cost->seconds = router->roads->poses ? fmaxf(seconds, cost->seconds) : seconds;
        cost->exact = true;
    } else if (router->roads->poses && isinf(limit)) {
        /* A real body may stand where the roadmap does not reach. */
        cost->seconds *= 2;
        cost->exact = true;
    } else {
        cost->seconds = (float)lesser(cost->seconds + further, NO_PATH);
        cost->detour = (float)lesser(cost->detour + further, NO_PATH);
        cost->exact = cost->seconds >= NO_PATH;
    }
}

/* The least that a detour adds is a stop, or to a robot that must find room to turn, a U-turn. */
static void look_at_walls(const cost_table *costs, const terminal *from, const terminal *to,
                          struct known_cost *cost) {
    pose_router *router = costs->router;
    const floor_model *floor = router->roads->floor;
    if (!router->roads->poses) {
        cost->exact = floor_clear(floor, from->at, to->at);
        if (!cost->exact) cost->detour = (float)leg_time(&floor->robot, floor->robot.tool.width);
    } else {
        dubins_path found;
        router->steps += STEPS_PER_DUBINS_PATH;
        cost->exact =
            find_dubins_path(floor, pose_leaving(from), pose_entering(to), INFINITY, &found);
        if (cost->exact) cost->seconds = (float)found.seconds;
        if (!cost->exact) cost->detour = (float)pass_overhead(&floor->robot);
    }
    cost->seconds += cost->detour;
    if (!router->is_rough || cost->exact) return;
    cost->seconds += cost->detour +
                     (float)(GUESSED_DETOUR * distance(from->at, to->at) / floor->robot.max_speed);
    cost->exact = true;
}

double cost_under(cost_table *costs, uint32_t a, uint32_t b, double limit) {
    struct known_cost cost = best_known(costs, a, b);
    if (cost.exact || cost.seconds >= limit) return cost.seconds;
    const terminal *from = end_left(costs, cost.pair), *to = end_entered(costs, cost.pair);
    if (cost.detour == 0) look_at_walls(costs, from, to, &cost);
    if (!cost.exact && cost.seconds < limit) search_detour(costs, from, to, limit, &cost);
    remember(costs, cost);
    return cost.seconds;
}

void cost_settle(cost_table *costs, uint32_t a, uint32_t b, double most) {
    struct known_cost cost = best_known(costs, a, b);
    if (!costs->router->roads->poses || cost.pair == 0 || cost.settled) return;
    double seconds = manoeuvre_time(costs->router, pose_leaving(&costs->ends[a]),
                                    pose_entering(&costs->ends[b]), most);
    cost.settled = cost.exact = true;
    cost.seconds = (float)lesser(isfinite(seconds) ? seconds : 2 * most, NO_PATH);
    remember(costs, cost);
}
