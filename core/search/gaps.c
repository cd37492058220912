/* Places where much floor is missed, and short passes that would sweep them. */
#include "core/search/moves.h"

enum { GAP_TRIES = 24 };
/* In the overheads of a pass. */
static const double GAP_UNIT = 0.2, LEAST_GAP_PROFIT = 0.5;

point_list find_gaps(arena *memory, stretch *part) {
    point_list gaps = {.memory = memory};
    const coverage *swept = &part->swept;
    double unit = GAP_UNIT * pass_overhead(&part->robot) * sample_area(swept) * TILE_SAMPLES /
                  pow(part->floor->spacing, 2);
    double reach = part->floor->traits.gap_reach * part->floor->spacing;
    part->stamps.count = 0;
    for (size_t leg = 1; leg < part->vertices.count; leg++)
        stamp_rectangle(swept, leg_to(part, leg), reach, &part->stamps);
    stamps_merge(&part->stamps, 0);
    for (size_t i = 0; i < part->stamps.count; i++) {
        const tile *square = part->stamps.items[i].tile;
        tally missed = {0, 0};
        tally_add(&missed, square, square->wanted & ~tile_swept(square));
        double units = lesser(worth(swept, part->price, missed) / unit, 4);
        for (int copy = 0; copy < (int)(units * units); copy++)
            PUSH(&gaps, tile_centre(swept, square));
    }
    return gaps;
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
