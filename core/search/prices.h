/* The price of floor, adjusted so that the routes just meet their goal. */
#ifndef OARP_CORE_PRICES_H
#define OARP_CORE_PRICES_H

#include "core/coverage/audit.h"
#include "core/passes/lanes.h"

typedef struct {
    shares allowed;     /* to be missed */
    double least_price; /* floor that costs less than this, in plain prices, is always taken */
} goal;

/* The price at which sweeping in a straight line at top speed just pays. */
static inline double plain_price(const floor_model *floor) {
    return 1 / (floor->spacing * floor->robot.max_speed);
}

/* The price at which a pass of this many spacings just pays, with the turn onto it. */
double price_of_pass(const floor_model *floor, double spacings);

static inline bool meets_goal(shares missed, const goal *aim) {
    return missed.all <= aim->allowed.all && missed.open <= aim->allowed.open;
}

/* Floor that costs more is left, whatever the goal. */
double greatest_price(const floor_model *floor);

/* On the high side: it is easier to drop passes than to add them. */
prices opening_prices(const floor_model *floor, const goal *aim);

/* The next round's prices. `error` carries over from round to round, and starts as NAN. */
prices adjusted_prices(const floor_model *floor, const goal *aim, prices price, shares missed,
                       shares *error);

/* Higher prices for whichever floor falls short. */
prices raised_prices(const floor_model *floor, const goal *aim, prices price, shares missed);

bool prices_at_limit(const floor_model *floor, prices price);

#endif
