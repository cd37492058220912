#include "core/problem/goal.h"

/* Nearer to the whole floor than this, a search would chase the noise of its own samples. */
static const double LEAST_ALLOWED = 0.0008;

/* In base prices. "auto" takes all floor that costs less than the first. Beside a tool_off zone,
 * what can be swept is known only roughly, so no floor is worth more than the second. */
static const double CHEAP = 8, DEAREST_BESIDE_A_ZONE = 300;

/* In base prices. Above this, a machine that needs room to turn drives a whole lap for a sliver. */
static const double DEAREST_LAP = 50;

/* A route sweeps about this share of the doubtful floor by the walls without trying. */
static const double DOUBTFUL_SWEPT = 0.15;

double price_of_pass(const floor_model *floor, double spacings) {
    return base_price(floor) +
           pass_overhead(&floor->robot) / (spacings * floor->spacing * floor->spacing);
}

/* A raster is judged at one random point of each pixel, so few pixels need more margin. */
static double pixel_noise(const floor_model *floor, const region *set) {
    double pixel = set->lattice.pixel;
    return floor->is_raster ? pixel / sqrt(region_area(set) + pixel * pixel) : 0;
}

/* On polygons, an area's edge is known to a pixel, and open floor runs right up to it. */
static double edge_noise(const floor_model *floor) {
    if (!floor->has_area || floor->is_raster) return 0;
    double strip = floor->open.lattice.pixel * shape_perimeter(floor->target_outline);
    return strip / 16 / (region_area(&floor->open) + strip);
}

static shares allowed_for(const floor_model *floor, double asked, shares beyond) {
    double allowed = 1 - asked;
    shares margin = {greater(0.2 * pixel_noise(floor, &floor->target) - 0.0008, 0),
                     0.0004 + 0.1 * pixel_noise(floor, &floor->open) + edge_noise(floor)};
    /* What a machine can sweep is an estimate, so a goal just beyond that is still worth a try. */
    double slack = beyond.all <= allowed ? (allowed - beyond.all) / 2
                                         : clamp(beyond.all - allowed, 0.01, 1 - AUTO_COVERAGE);
    return (shares){
        greater(allowed - margin.all - beyond.all, greater(slack, LEAST_ALLOWED)),
        greater(1 - OPEN_COVERAGE - margin.open - beyond.open, clamp(beyond.open, 0.001, 0.01))};
}

goal goal_for(const floor_model *floor, const sweep_settings *sweep, shares unsweepable,
              shares doubtful) {
    unsweepable = (shares){unsweepable.all + doubtful.all, unsweepable.open + doubtful.open};
    double dearest = floor->traits.dearest_floor;
    shares allowed = allowed_for(floor, required_coverage(sweep), unsweepable);
    /* A goal that is out of reach gets slack, but asking for more must not give less. */
    bool is_beyond = sweep->coverage > AUTO_COVERAGE && unsweepable.all > 1 - sweep->coverage;
    if (is_beyond)
        allowed.all = lesser(allowed.all, allowed_for(floor, AUTO_COVERAGE, unsweepable).all);
    if (floor->has_tool_off) dearest = lesser(dearest, DEAREST_BESIDE_A_ZONE);
    allowed.all += (1 - DOUBTFUL_SWEPT) * doubtful.all;
    allowed.open += doubtful.open;
    return (goal){allowed, sweep->coverage > 0 && !is_beyond ? 0 : CHEAP, dearest,
                  floor->traits.headland > 0 ? lesser(dearest, DEAREST_LAP) : dearest};
}
