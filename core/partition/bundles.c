#include "core/partition/bundles.h"

#include "core/base/heap.h"
#include "core/base/sets.h"

/* Two ranks are in one bundle if they touch for this share of the longer. A door is far less. */
static const double LEAST_CONTACT = 0.2;
/* A rank is removed once another angle's bundle has taken this share of its cells. */
static const double TAKEN_OVER = 0.75;
/* Each of a bundle's ranks must remove this many, as its border cuts others in two. */
static const double RANKS_TO_REPLACE = 1.2;

bundle_set find_bundles(arena *memory, const partition *cut) {
    const grid_cell *cells = cut->grid.cells;
    uint32_t *sets = sets_create(memory, cut->ranks.count);
    for (uint32_t r = 0; r < cut->ranks.count; r++) {
        const rank *run = &cut->ranks.items[r];
        uint32_t beside = NO_CELL, contact = 0;
        for (uint32_t i = 0, at = run->first; i < run->length;
             i++, at = cells[at].after[run->axis]) {
            uint32_t next = cells[at].after[!run->axis];
            if (next == NO_CELL) continue;
            if (cut->rank_of_cell[next] != beside) contact = 0;
            beside = cut->rank_of_cell[next];
            const rank *other = &cut->ranks.items[beside];
            if (other->axis == run->axis &&
                ++contact >= LEAST_CONTACT * greater(run->length, other->length))
                sets_join(sets, r, beside);
        }
    }
    size_t count = sets_number(sets, cut->ranks.count);
    return (bundle_set){buckets_fill(memory, sets, cut->ranks.count, count), count};
}

/* Which rank sweeps each cell of the main grid, as other angles take cells over. */
typedef struct {
    const grid *main;
    uint32_t *owner;
    uint8_t *part_index;
    index_list cells_left;   /* of each owner */
    index_list claims;       /* on each owner, by the bundle in question */
    index_list cells, ranks; /* that the bundle would take, and with which of its ranks */
    uint32_t *seen;
    uint32_t visit;
} ownership;

static void gather_claims(ownership *state, const partition *cut, const bundle_set *bundles,
                          size_t bundle) {
    state->cells.count = state->ranks.count = 0;
    state->visit++;
    const uint32_t *starts = bundles->ranks.starts;
    for (uint32_t k = starts[bundle]; k < starts[bundle + 1]; k++) {
        const rank *run = &cut->ranks.items[bundles->ranks.members[k]];
        point across = left_of(rank_direction(cut, run));
        for (uint32_t i = 0, at = run->first; i < run->length;
             i++, at = cut->grid.cells[at].after[run->axis]) {
            /* One point of each cell would miss some cells of a grid at another angle. */
            for (int side = -1; side <= 1; side += 2) {
                point probe =
                    stepped(cell_centre(&cut->grid, at), across, side * cut->grid.side / 4);
                uint32_t taken = cell_at(state->main, probe);
                if (taken == NO_CELL || state->seen[taken] == state->visit) continue;
                state->seen[taken] = state->visit;
                PUSH(&state->cells, taken);
                PUSH(&state->ranks, k - starts[bundle]);
            }
        }
    }
}

static double ranks_saved(ownership *state, size_t rank_count) {
    double saved = -RANKS_TO_REPLACE * (double)rank_count - 1;
    for (size_t i = 0; i < state->cells.count; i++)
        state->claims.items[state->owner[state->cells.items[i]]]++;
    for (size_t i = 0; i < state->cells.count; i++) {
        uint32_t owner = state->owner[state->cells.items[i]];
        saved += state->claims.items[owner] >= TAKEN_OVER * state->cells_left.items[owner];
        state->claims.items[owner] = 0;
    }
    return saved;
}

static void take_over(ownership *state, size_t part_index, size_t rank_count) {
    uint32_t first = (uint32_t)state->cells_left.count;
    for (size_t i = 0; i < rank_count; i++) {
        PUSH(&state->cells_left, 0);
        PUSH(&state->claims, 0);
    }
    for (size_t i = 0; i < state->cells.count; i++) {
        uint32_t taken = state->cells.items[i];
        state->cells_left.items[state->owner[taken]]--;
        state->owner[taken] = first + state->ranks.items[i];
        state->cells_left.items[state->owner[taken]]++;
        state->part_index[taken] = (uint8_t)part_index;
    }
}

/* Takes the bundles that save the most first. Each saving is recounted before it is taken. */
static bool assign_cells(arena *memory, ownership *state, const partition_list *wholes,
                         size_t main) {
    bundle_set *bundles = NEW(memory, bundle_set, wholes->count);
    heap offers = {.memory = memory};
    for (size_t part_index = 0; part_index < wholes->count; part_index++) {
        if (part_index == main) continue;
        bundles[part_index] = find_bundles(memory, &wholes->items[part_index]);
        for (size_t i = 0; i < bundles[part_index].count; i++)
            heap_push(&offers, -INFINITY, (uint32_t)(i * wholes->count + part_index));
    }
    bool any = false;
    while (offers.count > 0) {
        check_cancelled(memory);
        heap_entry offer = heap_pop(&offers);
        size_t part_index = offer.value % wholes->count, bundle = offer.value / wholes->count;
        size_t rank_count =
            bundles[part_index].ranks.starts[bundle + 1] - bundles[part_index].ranks.starts[bundle];
        gather_claims(state, &wholes->items[part_index], &bundles[part_index], bundle);
        double saved = ranks_saved(state, rank_count);
        if (saved <= 0) continue;
        if ((float)-saved > offer.key) {
            heap_push(&offers, -saved, offer.value);
        } else {
            take_over(state, part_index, rank_count);
            any = true;
        }
    }
    return any;
}

static grid part_of_grid(arena *memory, const ownership *state, const grid *whole,
                         size_t part_index) {
    bool *kept = NEW(memory, bool, whole->count);
    for (size_t i = 0; i < whole->count; i++) {
        uint32_t under = cell_at(state->main, cell_centre(whole, i));
        kept[i] = under != NO_CELL && state->part_index[under] == part_index;
    }
    return grid_subset(memory, whole, kept);
}

partition_list partition_by_parts(arena *memory, const partition_list *wholes, size_t main,
                                  plan_solver solver) {
    const partition *start = &wholes->items[main];
    size_t count = start->grid.count;
    partition_list partitions = {.memory = memory};
    arena *scratch = arena_open(memory);
    ownership state = {.main = &start->grid,
                       .owner = arena_copy(scratch, start->rank_of_cell, count, sizeof(uint32_t)),
                       .part_index = NEW(scratch, uint8_t, count),
                       .cells_left.memory = scratch,
                       .claims.memory = scratch,
                       .cells.memory = scratch,
                       .ranks.memory = scratch,
                       .seen = NEW(scratch, uint32_t, count)};
    for (size_t i = 0; i < count; i++) state.part_index[i] = (uint8_t)main;
    for (size_t r = 0; r < start->ranks.count; r++) {
        PUSH(&state.cells_left, start->ranks.items[r].length);
        PUSH(&state.claims, 0);
    }
    bool has_parts = assign_cells(scratch, &state, wholes, main);
    if (!has_parts)
        PUSH(&partitions,
             solver == SOLVER_MATCHING ? *start : partition_grid(memory, &start->grid, solver));
    for (size_t turn = 0; has_parts && turn < wholes->count; turn++) {
        size_t part_index = (main + turn) % wholes->count;
        grid share = part_of_grid(memory, &state, &wholes->items[part_index].grid, part_index);
        if (share.count > 0 || turn == 0) PUSH(&partitions, partition_grid(memory, &share, solver));
    }
    arena_close(scratch);
    return partitions;
}
