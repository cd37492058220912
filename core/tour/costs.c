#include "core/tour/costs.h"

#include "core/machine/motion.h"

/* Of the time that a detour adds, about this share is spent driving further, and the rest turning.
 */
static const double DETOUR_DRIVING = 0.7;

struct known_cost {
    uint64_t pair; /* 0 in an empty slot */
    float seconds;
    float detour; /* how much of that is known to go on a way round; 0 before any look at walls */
    bool exact;   /* else this is a bound */
};

cost_table cost_table_create(arena *memory, navigator *way, const terminal *ends, size_t count,
                             transit_earnings earnings) {
    size_t capacity = 64;
    while (capacity < 8 * count) capacity *= 2;
    return (cost_table){earnings, way,     ends, memory, NEW(memory, struct known_cost, capacity),
                        0,        capacity};
}

static uint64_t pair_of(uint32_t a, uint32_t b) {
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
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

static float cost_through(const cost_table *costs, const terminal *from, const terminal *to,
                          const point *corners, size_t count) {
    double seconds =
        transit_time(&costs->way->roads->floor->robot, corners, count, from->heading, to->heading);
    double earned = 0;
    for (size_t i = 1; costs->earnings.of_leg && i < count; i++)
        earned +=
            costs->earnings.of_leg(costs->earnings.context, (segment){corners[i - 1], corners[i]});
    return (float)greater(seconds - earned, lesser(seconds, 0));
}

static struct known_cost best_known(cost_table *costs, uint32_t a, uint32_t b) {
    const terminal *from = &costs->ends[a < b ? a : b], *to = &costs->ends[a < b ? b : a];
    if (from->anywhere || to->anywhere) return (struct known_cost){.exact = true};
    struct known_cost cost = *slot_of(costs, pair_of(a, b));
    if (cost.pair) return cost;
    cost.pair = pair_of(a, b);
    cost.seconds = cost_through(costs, from, to, (const point[]){from->at, to->at}, 2);
    remember(costs, cost);
    return cost;
}

double cost_bound(cost_table *costs, uint32_t a, uint32_t b) {
    return best_known(costs, a, b).seconds;
}

/* Searches a little further than asked, which keeps a pair from being searched again and again. */
static void search_detour(const cost_table *costs, const terminal *from, const terminal *to,
                          double limit, struct known_cost *cost) {
    navigator *way = costs->way;
    double further = greater(limit - cost->seconds, 0) * 1.01 + cost->detour;
    double longest = distance(from->at, to->at) +
                     (cost->detour + further) * way->roads->floor->robot.max_speed * DETOUR_DRIVING;
    if (transit_find(way, from->at, to->at, longest)) {
        cost->seconds = cost_through(costs, from, to, way->corners.items, way->corners.count);
        cost->exact = true;
    } else {
        cost->seconds = (float)lesser(cost->seconds + further, NO_WAY);
        cost->detour = (float)lesser(cost->detour + further, NO_WAY);
        cost->exact = cost->seconds >= NO_WAY;
    }
}

double cost_under(cost_table *costs, uint32_t a, uint32_t b, double limit) {
    struct known_cost cost = best_known(costs, a, b);
    if (cost.exact || cost.seconds >= limit) return cost.seconds;

    const terminal *from = &costs->ends[a < b ? a : b], *to = &costs->ends[a < b ? b : a];
    navigator *way = costs->way;
    const machine *robot = &way->roads->floor->robot;
    if (cost.detour == 0) {
        cost.exact = floor_clear(way->roads->floor, from->at, to->at);
        /* The least that a detour adds is a stop. */
        if (!cost.exact) cost.detour = (float)leg_time(robot, robot->tool.width);
        cost.seconds += cost.detour;
    }
    if (!cost.exact && cost.seconds < limit) search_detour(costs, from, to, limit, &cost);
    remember(costs, cost);
    return cost.seconds;
}
