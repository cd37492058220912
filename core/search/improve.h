/* Improves routes round by round, and keeps the best that meets the goal. */
#ifndef OARP_CORE_IMPROVE_H
#define OARP_CORE_IMPROVE_H

#include "core/search/prices.h"
#include "core/search/round.h"

/* Routes, with what is known about them. */
typedef struct {
    route_list routes;       /* none, until there is a draft */
    const roadmap *headland; /* unless NULL, the roadmap that its links keep to */
    const struct layout *layout;
    prices price;
    shares missed;
    double cost;         /* in seconds: what the search minimises */
    double gain;         /* the greatest share by which a search has changed that */
    double price_of_all; /* the most seconds that the whole floor is worth */
    bool out_of_range;   /* some floor is beyond every battery's range */
} draft;

typedef struct {
    double steps;
    size_t rounds;
    double heat; /* the first round's temperature, as a share of a pass's overhead */
    double rebuild_share;
    bool fixed_prices;   /* it takes what pays at the draft's prices, whatever the goal */
    double least_gain;   /* of cost per round, as a share; with less, it ends early */
    bool may_fall_short; /* of its goal, as a longer search is to follow */
    uint64_t seed;
    interval progress; /* the part of the whole plan's progress that this is */
} annealing;

/* Sets `missed` and `cost`, and leaves the routes' coverage in space->swept. */
void draft_measure(arena *memory, workspace *space, const goal *aim, draft *current);

bool draft_is_better(const draft *current, const draft *other, const goal *aim);

/* Whether a longer search is likely to end better from it, at the prices that the two have reached.
 */
bool draft_is_more_promising(const workspace *space, const draft *current, const draft *other);

/* Returns the best draft seen, which may be the one given. Leaves in `subject` the one that a
 * longer search should go on from, which lacks the detours that the last of the goal may take. */
draft draft_improve(arena *memory, workspace *space, const goal *aim, const annealing *plan,
                    draft *subject);

#endif
