/* Improves routes round by round, steering the price of floor so that they just meet a goal. */
#ifndef OARP_CORE_IMPROVE_H
#define OARP_CORE_IMPROVE_H

#include "core/base/tune.h"
#include "core/refine/round.h"

/* Routes, with what is known about them. */
typedef struct {
    route_list routes;
    prices price;
    shares missed;
    double cost; /* in seconds: what is to be made least */
} draft;

typedef struct {
    shares allowed;     /* to be missed */
    double least_price; /* floor that costs less than this, in plain prices, is always taken */
} goal;

typedef struct {
    double steps;
    size_t rounds;
    double heat; /* the first round's temperature, as a share of a pass's overhead */
    double rebuild_share;
    uint64_t seed;
    interval progress; /* the part of the whole plan's progress that this is */
} schedule;

/* The price at which sweeping in a straight line at top speed just pays. */
static inline double plain_price(const site *floor) {
    return 1 / (floor->spacing * floor->robot.max_speed);
}

prices opening_prices(const site *floor, const goal *aim);

static inline bool meets_goal(const draft *own, const goal *aim) {
    return own->missed.all <= aim->allowed.all && own->missed.open <= aim->allowed.open;
}

/* Sets `missed` and `cost`, and leaves the routes' coverage in job->swept. */
void draft_measure(arena *memory, planning *job, const goal *aim, draft *own);

bool draft_is_better(const draft *own, const draft *other, const goal *aim);

/* Returns the best draft seen, which may be the one given. */
draft draft_improve(arena *memory, planning *job, const goal *aim, const schedule *plan,
                    const draft *start);

#endif
