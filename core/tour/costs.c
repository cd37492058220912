#include "core/tour/costs.h"

struct known_cost {
    uint64_t pair; /* 0 in an empty slot */
    float seconds;
    bool exact; /* else a search gave up, and this is a lower bound */
};

cost_table cost_table_create(arena *memory, navigator *way, const terminal *ends, size_t count) {
    size_t capacity = 64;
    while (capacity < 8 * count) capacity *= 2;
    return (cost_table){way, ends, memory, NEW(memory, struct known_cost, capacity), 0, capacity};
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

double open_cost(const cost_table *costs, uint32_t a, uint32_t b) {
    const terminal *from = &costs->ends[a < b ? a : b], *to = &costs->ends[a < b ? b : a];
    if (from->anywhere || to->anywhere) return 0;
    return (float)transit_time(&costs->way->roads->floor->robot, (const point[]){from->at, to->at},
                               2, from->heading, to->heading);
}

double cost_bound(const cost_table *costs, uint32_t a, uint32_t b) {
    const struct known_cost *known = slot_of(costs, pair_of(a, b));
    return known->pair ? known->seconds : open_cost(costs, a, b);
}

double cost_under(cost_table *costs, uint32_t a, uint32_t b, double limit) {
    const terminal *from = &costs->ends[a < b ? a : b], *to = &costs->ends[a < b ? b : a];
    if (from->anywhere || to->anywhere) return 0;
    struct known_cost cost = *slot_of(costs, pair_of(a, b));
    if (cost.exact) return cost.seconds;
    double bound = cost.pair ? cost.seconds : open_cost(costs, a, b);
    if (bound >= limit) return bound;

    /* Searching further than asked keeps a pair from being searched again and again. */
    navigator *way = costs->way;
    const oarp_robot *robot = &way->roads->floor->robot;
    double searched = greater(limit * 1.01, 1.5 * bound);
    if (transit_find(way, from->at, to->at, searched * robot->max_speed)) {
        cost.seconds = (float)transit_time(robot, way->corners.items, way->corners.count,
                                           from->heading, to->heading);
        cost.exact = true;
    } else {
        cost.seconds = (float)lesser(searched, NO_WAY);
        cost.exact = searched >= NO_WAY;
    }
    cost.pair = pair_of(a, b);
    remember(costs, cost);
    return cost.seconds;
}
