/* The seconds between the ends of a tour's items, worked out only when a search needs them. */
#ifndef OARP_CORE_COSTS_H
#define OARP_CORE_COSTS_H

#include "core/coverage/stamps.h"
#include "core/travel/router.h"

/* The cost between ends that no transit joins. */
#define NO_PATH 1e9

/* Transits may sweep too. Unless `swept` is NULL, what they sweep is taken off their cost. */
typedef struct {
    coverage *swept;
    prices price;
} transit_earnings;

typedef struct {
    transit_earnings earnings;
    pose_router *router;
    const terminal *ends;
    arena *memory;
    struct known_cost *known; /* a hash table */
    size_t known_count, capacity;
    bool is_directed;   /* the cost from a to b is not that from b to a */
    bool has_estimates; /* for paths round walls, until cost_settle */
    bool likes_neighbours;
    bool is_one_way; /* every item is entered by its even end, and left by its odd one */

    stamp_list stamps;
} cost_table;

cost_table cost_table_create(arena *memory, pose_router *router, const terminal *ends, size_t count,
                             transit_earnings earnings);

static inline bool may_be_joined(const cost_table *costs, uint32_t a, uint32_t b) {
    return !costs->is_one_way || a % 2 != b % 2;
}

/* The true cost if that is under `limit`; otherwise any figure that is not under `limit`. */
double cost_under(cost_table *costs, uint32_t a, uint32_t b, double limit);

/* The true cost if it is known already. Else a bound on it: at first, the cost with no walls. */
double cost_bound(cost_table *costs, uint32_t a, uint32_t b);

/* A cruder bound, which costs nothing to find. */
double cost_at_least(const cost_table *costs, uint32_t a, uint32_t b);

/* For a machine that does not turn freely, the cost of a path round walls is only an estimate. This
 * replaces it by the true cost, or by more than `most`. */
void cost_settle(cost_table *costs, uint32_t a, uint32_t b, double most);

#endif
