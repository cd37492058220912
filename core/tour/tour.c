/* Lin and Kernighan's search on neighbour lists, restarted from random kicks. As each end has one
 * transit, choosing a new neighbour for an end also chooses the transit to break. */
#include "core/tour/tour.h"

#include "core/tour/cycle.h"
#include "core/tour/heuristics.h"

enum {

    NEAR_ENDS = 14, /* from which the neighbours are chosen */
    KICK_SPAN = 12,
    ROUGH_DEPTH = 3,   /* a deeper search finds the same few tours, where a rebuild wants variety */
    MOST_MOVED = 2000, /* items that one exchange may move, which keeps long tours linear */
    STEPS_PER_CHECK = 64,
};
/* How many neighbours are tried at each depth. */
static const size_t BREADTH[MOST_EXCHANGED] = {0, NEIGHBOURS, 5, 3, 2, 1};
static const double LEAST_GAIN = 1e-3;

typedef struct {
    cost_table costs;
    cycle tour;
    neighbour_list *neighbours;
    double *cost_at; /* of each end's transit */
    index_list waiting;
    bool *is_waiting;
    LIST(exchange) undo;
    double gained;
    size_t deepest;  /* the most transits in one exchange */
    exchange change; /* under construction; its first end is joined last */
} search;

static void find_neighbours(arena *memory, search *state, size_t end_count) {
    point *places = NEW(memory, point, end_count);
    for (size_t end = 0; end < end_count; end++) places[end] = state->costs.ends[end].at;
    point_index index = point_index_build(memory, places, end_count);
    index_list near = {.memory = memory};
    for (uint32_t end = 0; end < end_count; end++) {
        if (end % STEPS_PER_CHECK == 0) check_cancelled(memory);
        neighbour *best = state->neighbours[end];
        for (size_t i = 0; i < NEIGHBOURS; i++) best[i] = (neighbour){end, INFINITY};
        points_nearest(&index, places[end], (size_t)NEAR_ENDS << state->costs.is_one_way, &near);
        for (uint32_t other = 0; other < 2; other++)
            if (state->costs.ends[other].anywhere) PUSH(&near, other);
        for (size_t i = 0; i < near.count; i++) {
            if (near.items[i] / 2 == end / 2 || !may_be_joined(&state->costs, end, near.items[i]))
                continue;
            neighbour next = {near.items[i], (float)cost_bound(&state->costs, end, near.items[i])};
            size_t slot = NEIGHBOURS;
            for (; slot > 0 && best[slot - 1].bound > next.bound; slot--)
                if (slot < NEIGHBOURS) best[slot] = best[slot - 1];
            if (slot < NEIGHBOURS) best[slot] = next;
        }
    }
}

static void wake(search *state, uint32_t end) {
    if (!state->is_waiting[end]) PUSH(&state->waiting, end);
    state->is_waiting[end] = true;
}

static void apply(search *state, const exchange *change) {
    cycle_apply(&state->tour, change);
    for (size_t i = 0; i < 2 * change->count; i += 2) {
        uint32_t a = change->ends[i], b = change->ends[i + 1];
        double seconds = cost_under(&state->costs, a, b, INFINITY);
        state->gained += (state->cost_at[a] + state->cost_at[b]) / 2 - seconds;
        state->cost_at[a] = state->cost_at[b] = seconds;
    }
}

static void commit(search *state, const exchange *change) {
    exchange back = {.count = 0};
    for (size_t i = 0; i < 2 * change->count; i++) {
        uint32_t end = change->ends[i], partner = state->tour.partner[end];
        wake(state, end);
        if (end > partner) continue;
        back.ends[2 * back.count] = end;
        back.ends[2 * back.count++ + 1] = partner;
    }
    PUSH(&state->undo, back);
    apply(state, change);
}

static bool in_change(const exchange *change, size_t depth, uint32_t end) {
    for (size_t i = 0; i <= 2 * depth; i++)
        if (i != 1 && change->ends[i] == end) return true;
    return false;
}

/* Joins `loose` to the first end, and commits the exchange if that gives a better tour. */
static bool close_up(search *state, size_t depth, uint32_t loose, double gain) {
    exchange *change = &state->change;
    change->ends[1] = loose;
    change->count = depth + 1;
    double limit = gain - LEAST_GAIN;
    if (!cycle_allows(&state->tour, change, MOST_MOVED) ||
        cost_under(&state->costs, loose, change->ends[0], limit) >= limit)
        return false;
    commit(state, change);
    return true;
}

static bool deepen(search *state, size_t depth, uint32_t loose, double gain) {
    state->change.ends[2 * depth] = loose;
    for (size_t i = 0, tried = 0; i < NEIGHBOURS && tried < BREADTH[depth]; i++) {
        neighbour *next = &state->neighbours[loose][i];
        if (next->bound >= gain || in_change(&state->change, depth, next->end)) continue;
        next->bound = (float)cost_under(&state->costs, loose, next->end, gain);
        if (next->bound >= gain) continue;
        tried++;
        state->change.ends[2 * depth + 1] = next->end;
        uint32_t freed = state->tour.partner[next->end];
        double further = gain - next->bound + state->cost_at[freed];
        if (close_up(state, depth, freed, further)) return true;
        if (depth + 1 < state->deepest && deepen(state, depth + 1, freed, further)) return true;
    }
    return false;
}

static void descend(search *state) {
    for (size_t step = 0; state->waiting.count > 0; step++) {
        if (step % STEPS_PER_CHECK == 0) check_cancelled(state->waiting.memory);
        uint32_t end = state->waiting.items[--state->waiting.count];
        state->is_waiting[end] = false;
        state->change.ends[0] = end;
        deepen(state, 1, state->tour.partner[end], state->cost_at[end]);
    }
}

static bool joins_well(const cost_table *costs, const exchange *change) {
    for (size_t i = 0; i < 2 * change->count; i += 2)
        if (!may_be_joined(costs, change->ends[i], change->ends[i + 1])) return false;
    return true;
}

/* Breaks the transits of a few ends that lie near each other, and rejoins them at random. */
static bool kick(search *state, generator *random) {
    exchange change = {.count = state->tour.count < 4 ? 2 : 3 + random_below(random, 2)};
    uint32_t end = (uint32_t)random_below(random, 2 * state->tour.count);
    size_t chosen = 0;
    for (int step = 0; step < 4 * KICK_SPAN && chosen < 2 * change.count; step++) {
        bool fresh = true;
        for (size_t i = 0; i < chosen; i++) fresh = fresh && change.ends[i] != end;
        if (fresh) {
            change.ends[chosen++] = end;
            change.ends[chosen++] = state->tour.partner[end];
        }
        size_t choice = random_below(random, NEIGHBOURS + 1);
        end = choice < NEIGHBOURS ? state->neighbours[end][choice].end : end ^ 1;
    }
    /* Few of the ways to rejoin them keep all directions. */
    int attempts = state->costs.is_one_way ? 4 * KICK_SPAN : KICK_SPAN;
    for (int attempt = 0; attempt < attempts && chosen == 2 * change.count; attempt++) {
        for (size_t i = chosen - 1; i > 0; i--) {
            size_t other = random_below(random, i + 1);
            uint32_t moved = change.ends[i];
            change.ends[i] = change.ends[other];
            change.ends[other] = moved;
        }
        if (!joins_well(&state->costs, &change) || !cycle_allows(&state->tour, &change, MOST_MOVED))
            continue;
        commit(state, &change);
        return true;
    }
    return false;
}

static void try_kick(search *state, generator *random) {
    state->undo.count = 0;
    state->gained = 0;
    if (!kick(state, random)) return;
    descend(state);
    if (state->gained >= 0) return;
    while (state->undo.count > 0) apply(state, &state->undo.items[--state->undo.count]);
}

static bool needs_directing(const cost_table *costs, size_t count) {
    bool any = costs->has_estimates;
    for (size_t end = 0; end < count; end++) any |= costs->ends[end].no_entry;
    return any;
}

uint32_t *tour_solve(arena *memory, pose_router *router, const terminal *ends, size_t item_count,
                     tour_options options) {
    uint32_t *entries = NEW(memory, uint32_t, item_count);
    for (uint32_t i = 0; i < item_count; i++) entries[i] = 2 * i;
    if (item_count < 2 || options.keep_order) return entries;
    arena *scratch = arena_open(memory);
    size_t end_count = 2 * item_count;
    search state = {.costs = cost_table_create(scratch, router, ends, end_count, options.earnings),
                    .neighbours = arena_allocate(scratch, end_count, sizeof *state.neighbours),
                    .cost_at = NEW(scratch, double, end_count),
                    .waiting.memory = scratch,
                    .is_waiting = NEW(scratch, bool, end_count),
                    .undo.memory = scratch,
                    .deepest = options.rough ? ROUGH_DEPTH : MOST_EXCHANGED};

    state.costs.likes_neighbours = options.likes_neighbours;
    state.costs.is_one_way = options.one_way == ONE_WAY_ALL;
    uint32_t *partner = tour_greedy(scratch, &state.costs, item_count);
    state.tour = cycle_create(scratch, partner, item_count);
    for (uint32_t end = 0; end < end_count; end++) {
        state.cost_at[end] = cost_under(&state.costs, end, partner[end], INFINITY);
        wake(&state, end);
    }
    find_neighbours(scratch, &state, end_count);
    descend(&state);
    generator random = {options.seed};
    for (size_t i = 0; i < options.kicks; i++) try_kick(&state, &random);
    for (size_t i = 1; i < item_count; i++) entries[i] = partner[entries[i - 1] ^ 1];
    if (needs_directing(&state.costs, end_count))
        tour_direct(scratch, &state.costs, (const neighbour_list *)state.neighbours, entries,
                    item_count, options.rough);
    arena_close(scratch);
    return entries;
}
