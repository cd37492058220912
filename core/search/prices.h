/* The price of floor, adjusted so that the routes just meet their goal. */
#ifndef OARP_CORE_PRICES_H
#define OARP_CORE_PRICES_H

#include "core/problem/goal.h"

/* The first prices err high: it is easier to drop passes than to add them. */
prices opening_prices(const floor_model *floor, const goal *aim);

/* The next round's prices. `error` carries over from round to round, and starts as NAN. */
prices adjusted_prices(const floor_model *floor, const goal *aim, prices price, shares missed,
                       shares *error);

/* Higher prices for whichever floor falls short. */
prices raised_prices(const floor_model *floor, const goal *aim, prices price, shares missed);

bool prices_at_limit(const floor_model *floor, const goal *aim, prices price);

#endif
