#include "core/search/stretch.h"

#include <string.h>

/* A tile as it would be after the change on trial. */
struct trial_tile {
    tile_counts left; /* once the old legs are gone */
    uint64_t added;
};

void stamp_on_trial(stretch *part, const leg_shape *shape, bool is_old) {
    size_t before = part->stamps.count;
    if (is_old)
        stamp_known_shape(&part->memo, &part->swept, shape, &part->stamps);
    else
        stamp_shape(&part->swept, shape, part->floor->spacing, &part->stamps);
    part->steps += (shape->turn != 0 && !is_old ? STEPS_PER_ARC : STEPS_PER_LEG) +
                   STEPS_PER_STAMP * (double)(part->stamps.count - before);
}

static void stamp_only(stretch *part, const leg_shape *shape) {
    part->stamps.count = 0;
    stamp_on_trial(part, shape, true);
}

/* All that a line's stamps depend on. */
static leg_shape bare_line(segment leg) { return (leg_shape){.from = leg.from, .to = leg.to}; }

static tile_counts counts_of(tile *square) {
    tile_counts copy = {.tile = square};
    memcpy(copy.counts, square->counts, sizeof copy.counts);
    return copy;
}

static void stamp_for_change(stretch *part, const leg_shape *shape) {
    stamp_only(part, shape);
    for (size_t i = 0; part->keeps_history && i < part->stamps.count; i++)
        PUSH(&part->history, counts_of(part->stamps.items[i].tile));
}

void stretch_sweep_shape(stretch *part, const leg_shape *shape) {
    stamp_for_change(part, shape);
    part->value += worth(&part->swept, part->price, stamps_add(&part->stamps));
}

void stretch_unsweep_shape(stretch *part, const leg_shape *shape) {
    stamp_for_change(part, shape);
    part->value -= worth(&part->swept, part->price, stamps_remove(&part->stamps));
}

void stretch_sweep(stretch *part, segment leg) {
    leg_shape line = bare_line(leg);
    stretch_sweep_shape(part, &line);
}

static uint64_t key_of_place(point at) {
    return ((uint64_t)(int64_t)(at.x / SAME_PLACE + 0.37) * 0x9E3779B97F4A7C15U ^
            (uint64_t)(int64_t)(at.y / SAME_PLACE + 0.37)) *
           0xBF58476D1CE4E5B9U;
}

/* Counts how many more of a leg there were than there are now. */
static float *count_of_leg(stretch *part, const corner *end) {
    uint64_t from = key_of_place(end[-1].at), to = key_of_place(end->at);
    uint64_t key = 3 * from + to + (uint64_t)(int64_t)(end->curvature * 1000.37) + end->reverse;
    float *count = table_value(&part->legs_kept, key);
    if (isinf(*count)) *count = 0;
    return count;
}

void stretch_resweep(stretch *part, const corner *old, size_t count) {
    corner_list *new = &part->new_legs;
    corners_of_vertices(part->vertices.items, part->vertices.count, new);
    table_empty(&part->legs_kept);
    part->steps += STEPS_PER_LEG * (double)count;
    for (size_t i = 1; i < count; i++) ++*count_of_leg(part, &old[i]);
    for (size_t i = 1; i < new->count; i++) {
        if (--*count_of_leg(part, &new->items[i]) >= 0) continue;
        leg_shape shape = shape_to(&new->items[i]);
        stretch_sweep_shape(part, &shape);
    }
    for (size_t i = 1; i < count; i++) {
        if (--*count_of_leg(part, &old[i]) < 0) continue;
        leg_shape shape = shape_to(&old[i]);
        stretch_unsweep_shape(part, &shape);
    }
}

void stretch_roll_back(stretch *part) {
    while (part->history.count > 0) {
        const tile_counts *old = &part->history.items[--part->history.count];
        memcpy(old->tile->counts, old->counts, sizeof old->counts);
    }
}

double leg_worth(stretch *part, const leg_shape *shape) {
    stamp_only(part, shape);
    tally sole = {0, 0};
    for (size_t i = 0; i < part->stamps.count; i++) {
        stamp next = part->stamps.items[i];
        tally_add(&sole, next.tile, next.samples & tile_swept_once(next.tile));
    }
    return worth(&part->swept, part->price, sole);
}

double pass_worth(stretch *part, segment pass) {
    leg_shape line = bare_line(pass);
    stamp_only(part, &line);
    return worth(&part->swept, part->price, stamps_missed(&part->stamps));
}

double stretch_tolerance(stretch *part) {
    /* The leading zeros of random bits are distributed as a logarithm is, and quicker to count. */
    uint64_t bits = random_bits(&part->random) | 1;
    double halvings = __builtin_clzll(bits) + (double)(bits & 255) / 256;
    return part->temperature * log(2) * halvings - NEGLIGIBLE;
}

double random_step(stretch *part) {
    uint64_t bits = random_bits(&part->random);
    double size =
        (1 + (double)(bits & 1023) / 1024) / (double)(2 << ((bits >> 10 & 255) * (int)6 >> 8));
    return 0.8 * (bits >> 63 ? -size : size) * part->floor->spacing;
}

double earnings_needed(stretch *part, double added_time) {
    double needed = added_time - part->allowance - stretch_tolerance(part);
    return part->only_adds && !part->keeps_history ? greater(needed, NEGLIGIBLE) : needed;
}

static inline struct trial_tile *on_trial(stretch *part, tile *square) {
    struct trial_tile *tiles = part->trial.items;
    if (square->slot >= part->trial.count || tiles[square->slot].left.tile != square) {
        square->slot = (uint32_t)part->trial.count++;
        tiles[square->slot] = (struct trial_tile){counts_of(square), 0};
    }
    return &tiles[square->slot];
}

double trial_earnings(stretch *part, size_t added) {
    part->trial.count = 0;
    RESERVE(&part->trial, part->stamps.count);
    const stamp *stamps = part->stamps.items;
    for (size_t i = 0; i < added; i++) on_trial(part, stamps[i].tile)->added |= stamps[i].samples;
    for (size_t i = added; i < part->stamps.count; i++)
        counts_decrement(on_trial(part, stamps[i].tile)->left.counts, stamps[i].samples);
    tally gained = {0, 0}, lost = {0, 0};
    for (size_t i = 0; i < part->trial.count; i++) {
        const struct trial_tile *trial = &part->trial.items[i];
        const uint64_t *left = trial->left.counts;
        uint64_t before = tile_swept(trial->left.tile);
        uint64_t after = left[0] | left[1] | left[2] | left[3] | trial->added;
        if (after == before) continue;
        tally_add(&gained, trial->left.tile, after & ~before);
        tally_add(&lost, trial->left.tile, before & ~after);
    }
    return worth(&part->swept, part->price, gained) - worth(&part->swept, part->price, lost);
}
