/* How much of a task's floor may be missed. It is set once, from what the machine can sweep. */
#ifndef OARP_CORE_GOAL_H
#define OARP_CORE_GOAL_H

#include "core/coverage/audit.h"

typedef struct {
    shares allowed; /* to be missed, of the floor that the machine can sweep */
    /* In base prices. Floor under the least is always swept, and floor over the most is left. */
    double least_price, most_price;
    double usual_limit; /* of the price, unless a search ends short of the goal */
} goal;

/* What the plan must sweep. `unsweepable` is what no route of this machine could. The goal
 * relies on little of the `doubtful` floor, but whatever is swept of that counts. */
goal goal_for(const floor_model *floor, const sweep_settings *sweep, shares unsweepable,
              shares doubtful);

static inline bool meets_goal(shares missed, const goal *aim) {
    return missed.all <= aim->allowed.all && missed.open <= aim->allowed.open;
}

/* More robots or trips must not sweep less than one trip would, which misses this much. */
static inline goal goal_to_match(goal aim, shares missed) {
    static const double UNNOTICED = 0.002;
    aim.allowed.all = lesser(aim.allowed.all, missed.all + UNNOTICED);
    return aim;
}

/* The price of a square metre at which sweeping in a straight line at top speed just pays. */
static inline double base_price(const floor_model *floor) {
    return 1 / (floor->spacing * floor->robot.max_speed);
}

/* The price at which a pass of this many spacings just pays, with the turn onto it. */
double price_of_pass(const floor_model *floor, double spacings);

#endif
