#include "core/search/prices.h"

/* In base prices. */
static const double LEAST_PRICE = 0.3;
/* Open floor always costs this much more, or passes would spread apart to reach the walls. */
static const double OPEN_PREMIUM = 1.6;
/* The missed share that the controller's gains are tuned for. A smaller one reacts more. */
static const double USUAL_SHARE = 0.05;
static const double INTEGRAL_GAIN = 1, PROPORTIONAL_GAIN = 1.8, OPEN_GAIN = 0.35;
/* The prices aim to miss this share of what is allowed. */
static const shares CAUTION = {0.997, 0.97};
static const double LARGEST_STEP = 1.6, RAISE = 1.5; /* as factors */

prices opening_prices(const floor_model *floor, const goal *aim) {
    double base = base_price(floor), lone_cell = price_of_pass(floor, 1);
    double all = 0.7 * lone_cell * pow(USUAL_SHARE / aim->allowed.all, 0.15);
    return (prices){greater(all, aim->least_price * base), greater(all / 4, 1.1 * lone_cell)};
}

static prices within_limits(const floor_model *floor, const goal *aim, double limit, double all,
                            double open) {
    double base = base_price(floor), most = limit * base;
    all = clamp(all, greater(aim->least_price, LEAST_PRICE) * base, most);
    return (prices){all, clamp(open, OPEN_PREMIUM * all, 2 * most) - all};
}

/* A proportional and integral controller on the logarithms. */
static double adjusted(double price, double excess, double gain, double *error) {
    double before = *error;
    *error = clamp(log(excess + NEGLIGIBLE), -1, 1);
    double change = INTEGRAL_GAIN * *error;
    if (!isnan(before)) change += PROPORTIONAL_GAIN * (*error - before);
    return price * clamp(exp(gain * change), 1 / LARGEST_STEP, LARGEST_STEP);
}

prices adjusted_prices(const floor_model *floor, const goal *aim, prices price, shares missed,
                       shares *error) {
    shares excess = {missed.all / (aim->allowed.all * CAUTION.all),
                     missed.open / (aim->allowed.open * CAUTION.open)};
    double gain = pow(lesser(aim->allowed.all / USUAL_SHARE, 1), 0.3);
    return within_limits(floor, aim, aim->usual_limit,
                         adjusted(price.all, excess.all, gain, &error->all),
                         adjusted(price.all + price.open, excess.open, OPEN_GAIN, &error->open));
}

prices raised_prices(const floor_model *floor, const goal *aim, prices price, shares missed) {
    return within_limits(floor, aim, aim->most_price,
                         price.all * (missed.all > aim->allowed.all ? RAISE : 1),
                         (price.all + price.open) * (missed.open > aim->allowed.open ? RAISE : 1));
}

bool prices_at_limit(const floor_model *floor, const goal *aim, prices price) {
    return price.all + price.open >= aim->most_price * base_price(floor);
}
