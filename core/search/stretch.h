/* A stretch of a route under improvement, with its own copy of the coverage around it.
 *
 * Its value is what its sweeping is worth, less the time that it takes. Every leg sweeps. */
#ifndef OARP_CORE_STRETCH_H
#define OARP_CORE_STRETCH_H

#include "core/base/random.h"
#include "core/coverage/memo.h"
#include "core/partition/angles.h"
#include "core/passes/lanes.h"
#include "core/search/vertices.h"
#include "core/tour/chains.h"

enum { MOST_NEW_CORNERS = 24 };

/* Effort is counted in steps, never in seconds, so that a plan is the same on any machine. */
enum {
    STEPS_PER_MOVE = 250,
    STEPS_PER_LEG = 40,
    STEPS_PER_STAMP = 8,
    STEPS_PER_CHAIN = 10000,
    STEPS_PER_BIN = 8,
    STEPS_PER_ARC = 110,
    STEPS_PER_FIT = 300, /* of an arc against the walls */
    STEPS_PER_PAIR = 1
};

/* In tools. A shorter leg is not worth a stop, and would look like a fault. */
#define SHORTEST_NEW_LEG 0.02

typedef struct {
    tile *tile;
    uint64_t counts[COUNT_BITS];
} tile_counts;

typedef struct {
    const floor_model *floor;
    machine robot;

    const shape_penalties *penalties;
    segment_list neighbours; /* the legs of other stretches near it, if crossings have a price */
    coverage swept;
    prices price;
    double temperature; /* in seconds: how much worse a change may typically be */
    double allowance;   /* in seconds: a trial's gain that the samples cannot see */
    generator random;

    vertex_list vertices;
    double heading_before, heading_after; /* NAN where any will do */
    point facing_before, facing_after;    /* the same */
    double speed_before, speed_after;     /* the greatest in which it may be entered and left */
    bool keeps_first_heading, keeps_last_heading;
    bool free_start, free_end;
    bool only_adds;    /* every change must sweep more, or be part of a visit to a gap */
    double spare_time; /* how much longer the stretch may become */
    double value;      /* relative to the start */

    double steps; /* of work done, each a few nanoseconds */

    bool keeps_history;
    LIST(tile_counts) history;
    stamp_memo memo;
    stamp_list stamps;
    LIST(struct trial_tile) trial;
    vertex_list replacement;
    hash_table legs_kept;
    corner_list new_legs;
    segment_list sides_near;
} stretch;

/* Updates the coverage and the value, from the `old` legs to the stretch's present ones. */
void stretch_resweep(stretch *part, const corner *old, size_t count);

/* Change the coverage and the value, but not the corners. */
void stretch_sweep(stretch *part, segment leg);

void stretch_sweep_shape(stretch *part, const leg_shape *shape);
void stretch_unsweep_shape(stretch *part, const leg_shape *shape);

/* Undoes all sweeping since the history was last emptied. */
void stretch_roll_back(stretch *part);

/* What the stretch would lose without one of its legs. */
double leg_worth(stretch *part, const leg_shape *shape);

/* What the stretch would gain by one more pass. */
double pass_worth(stretch *part, segment pass);

/* How much worse than the present a change may be, drawn anew each time. */
double stretch_tolerance(stretch *part);

/* What a change must earn to pay for `added_time`. */
double earnings_needed(stretch *part, double added_time);

/* A trial empties part->stamps, stamps its new legs and then its old ones, and asks what it earns.
 * `added` is the number of stamps of the new legs. */
void stamp_on_trial(stretch *part, const leg_shape *shape, bool is_old);
double trial_earnings(stretch *part, size_t added);

/* From an eightieth of a tool to nearly a whole one, either way, with every scale as likely. */
double random_step(stretch *part);

typedef enum { CHANGE_WORSE, CHANGE_BLOCKED, CHANGE_MADE } verdict;

static inline segment leg_to(const stretch *part, size_t index) {
    return (segment){part->vertices.items[index - 1].at, part->vertices.items[index].at};
}

#endif
