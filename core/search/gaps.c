/* Places where much floor is missed, and short passes that would sweep them. */
#include "core/search/moves.h"

/* Once only the last of the goal is sought, gaps are few. */
enum { PLACES_TRIED = 80, MOST_PLACES_TRIED = 640, GAP_TRIES = 16 };
/* In the overheads of a pass. */
static const double FULL_GAP = 0.8, LEAST_GAP_PROFIT = 0.5;
static const double LEAST_GAP = 0.25; /* of a full one */

bool random_gap(stretch *part, point *gap) {
    const coverage *swept = &part->swept;
    double full = FULL_GAP * pass_overhead(&part->robot) * sample_area(swept) * TILE_SAMPLES /
                  pow(part->floor->spacing, 2);
    double reach = part->floor->traits.gap_reach * part->floor->spacing;
    for (int tries = 0; tries < (part->only_adds ? MOST_PLACES_TRIED : PLACES_TRIED); tries++) {
        segment leg = leg_to(part, 1 + random_below(&part->random, part->vertices.count - 1));
        point aside = {random_signed(&part->random), random_signed(&part->random)};
        const tile *square = tile_under(
            swept, stepped(between(leg.from, leg.to, random_share(&part->random)), aside, reach));
        tally missed = {0, 0};
        tally_add(&missed, square, square->wanted & ~tile_swept(square));
        double share = worth(swept, part->price, missed) / full;
        part->steps += STEPS_PER_STAMP;
        if (share < LEAST_GAP || share * share < random_share(&part->random)) continue;
        *gap = tile_centre(swept, square);
        return true;
    }
    return false;
}

bool best_pass_near(stretch *part, pose_router *router, point gap, segment *best) {

    double most = LEAST_GAP_PROFIT * pass_overhead(&part->robot);
    bool found = false;

    for (int attempt = 0; attempt < GAP_TRIES; attempt++) {
        segment pass;
        if (!router->roads->ops->random_pass(router, &part->random, gap, &pass)) continue;
        double profit =
            pass_worth(part, pass) - distance(pass.from, pass.to) / part->robot.max_speed;
        if (profit <= most || !floor_clear(part->floor, pass.from, pass.to)) continue;
        most = profit;
        *best = pass;
        found = true;
    }
    return found;
}
