#include "core/tour/heuristics.h"

enum { CANDIDATES = 8 };
static const uint32_t ALONE = UINT32_MAX;

typedef struct {
    cost_table *costs;
    uint32_t *partner;
    uint32_t *far_end; /* the other loose end of the path that each loose end is on */
    size_t paths;
} joining;

static bool may_join(const joining *state, uint32_t a, uint32_t b) {
    return a != b && state->partner[a] == ALONE && state->partner[b] == ALONE &&
           state->far_end[a] != b;
}

static void join(joining *state, uint32_t a, uint32_t b) {
    uint32_t beyond_a = state->far_end[a], beyond_b = state->far_end[b];
    state->partner[a] = b;
    state->partner[b] = a;
    state->far_end[beyond_a] = beyond_b;
    state->far_end[beyond_b] = beyond_a;
    state->paths--;
}

/* A pair's true cost is sought only when its bound comes to the front. */
static void join_cheapest(joining *state, heap *queue, const index_list *pairs, double dearest) {
    while (queue->count > 0 && state->paths > 1) {
        heap_entry next = heap_pop(queue);
        uint32_t a = pairs->items[next.value], b = pairs->items[next.value + 1];
        if (!may_join(state, a, b)) continue;
        if (next.key > dearest) return;
        double limit = 1.5 * next.key + 1, seconds = cost_under(state->costs, a, b, limit);
        if (seconds <= next.key)
            join(state, a, b);
        else
            heap_push(queue, seconds, next.value);
    }
}

static void join_near_ends(arena *memory, joining *state, const index_list *loose, double dearest) {
    /* Of one-way items, each exit looks among the entries alone. */
    bool is_one_way = state->costs->is_one_way;
    point_list places = {.memory = memory};
    index_list sought = {.memory = memory}, near = {.memory = memory}, pairs = {.memory = memory};
    for (size_t i = 0; i < loose->count; i++) {
        if (is_one_way && loose->items[i] % 2) continue;
        PUSH(&sought, loose->items[i]);
        PUSH(&places, state->costs->ends[loose->items[i]].at);
    }
    if (sought.count == 0) return;
    point_index index = point_index_build(memory, places.items, places.count);
    heap queue = {.memory = memory};
    for (size_t i = 0; i < loose->count; i++) {
        if (is_one_way && loose->items[i] % 2 == 0) continue;
        points_nearest(&index, state->costs->ends[loose->items[i]].at, CANDIDATES + 1, &near);
        for (size_t k = 0; k < near.count; k++) {
            uint32_t a = loose->items[i], b = sought.items[near.items[k]];
            if (!may_join(state, a, b)) continue;
            heap_push(&queue, cost_bound(state->costs, a, b), (uint32_t)pairs.count);
            PUSH(&pairs, a);
            PUSH(&pairs, b);
        }
    }
    if (queue.count > 0) join_cheapest(state, &queue, &pairs, dearest * (queue.items[0].key + 1));
}

uint32_t *tour_greedy(arena *memory, cost_table *costs, size_t item_count) {
    joining state = {costs, NEW(memory, uint32_t, 2 * item_count),
                     NEW(memory, uint32_t, 2 * item_count), item_count};
    index_list loose = {.memory = memory}, unplaced = {.memory = memory};
    RESERVE(&loose, 2 * item_count);
    RESERVE(&unplaced, 2);
    for (uint32_t end = 0; end < 2 * item_count; end++) {
        state.partner[end] = ALONE;
        state.far_end[end] = end ^ 1;
        PUSH(costs->ends[end].anywhere ? &unplaced : &loose, end);
    }
    /* Each round allows dearer pairs, so that no end takes a long detour for want of a choice. */
    size_t last_paths = unplaced.count == 2 ? 2 : 1;
    for (int round = 2; state.paths > last_paths; round++) {
        check_cancelled(memory);
        arena *scratch = arena_open(memory);
        join_near_ends(scratch, &state, &loose, ldexp(1, round));
        arena_close(scratch);
        size_t kept = 0;
        for (size_t i = 0; i < loose.count; i++)
            if (state.partner[loose.items[i]] == ALONE) loose.items[kept++] = loose.items[i];
        loose.count = kept;
    }
    if (state.paths == 2)
        join(&state, unplaced.items[0],
             loose.items[!may_be_joined(costs, unplaced.items[0], loose.items[0])]);
    uint32_t last = 0;
    while (state.partner[last] != ALONE) last++;
    join(&state, last, state.far_end[last]);
    return state.partner;
}
