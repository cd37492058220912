#include "core/search/gaps.h"

#include "core/travel/connect.h"

enum { GAP_TRIES = 24, POSES_PER_TRY = 12 };
/* In tools. */
static const double GAP_REACH = 2;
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
        const tile *own = part->stamps.items[i].tile;
        tally missed = {0, 0};
        tally_add(&missed, own, own->wanted & ~tile_swept(own));
        double units = lesser(worth(swept, part->price, missed) / unit, 4);
        for (int copy = 0; copy < (int)(units * units); copy++)
            PUSH(&gaps, tile_centre(swept, own));
    }
    return gaps;
}

/* The roadmap's nodes hug the walls and reach into every nook, where no lane may fit. */
static bool pass_between_nodes(stretch *part, const navigator *way, point gap, segment *pass) {
    const point *nodes = way->roads->nodes.points;
    double tool = part->floor->spacing;
    if (way->near.count == 0) return false;
    pass->from = nodes[way->near.items[random_below(&part->random, way->near.count)]];
    pass->to = nodes[way->near.items[random_below(&part->random, way->near.count)]];
    if (distance(pass->from, pass->to) < tool / 8)
        pass->to = stepped(pass->from, direction_at(PI * random_signed(&part->random)), tool / 8);
    if (random_share(&part->random) < 0.3)
        pass->from = between(pass->from, gap, random_share(&part->random));
    return distance(pass->from, pass->to) >= tool / 16;
}

/* Straight on, or with a negative distance back, for as long as the poses are connected. */
static int64_t cell_along(const pose_lattice *poses, lattice_pose own, double metres) {
    const lattice_move *ahead = poses->moves[own.heading];
    for (int steps = (int)ceil(fabs(metres) / ahead->letters.letters[0].length); steps > 0;
         steps--) {
        lattice_pose next = {own.cell + (metres > 0 ? ahead->offset : -ahead->offset), own.heading};
        if (!bit_at(ahead->clear, metres > 0 ? own.cell : next.cell) || !is_connected(poses, next))
            break;
        own = next;
    }
    return own.cell;
}

static bool pass_on_lattice(stretch *part, const pose_lattice *poses, point gap, segment *pass) {
    const machine_tool *tool = &part->robot.tool;
    generator *random = &part->random;
    for (int attempt = 0; attempt < POSES_PER_TRY; attempt++) {
        int heading = (int)random_below(random, HEADINGS);
        point aside =
            scaled((point){random_signed(random), random_signed(random)}, 0.8 * tool->width);
        lattice_pose own = {
            cell_near(poses, stepped(plus(gap, aside), poses->facings[heading], -tool->offset)),
            heading};
        if (!is_connected(poses, own)) continue;
        *pass = (segment){
            cell_place(poses,
                       cell_along(poses, own, -GAP_REACH * tool->width * random_share(random))),
            cell_place(poses,
                       cell_along(poses, own, GAP_REACH * tool->width * random_share(random)))};
        return !same_point(pass->from, pass->to);
    }
    return false;
}

bool best_pass_near(stretch *part, navigator *way, point gap, segment *best) {
    const pose_lattice *poses = way->roads->poses;
    double most = LEAST_GAP_PROFIT * pass_overhead(&part->robot);
    bool found = false;
    if (!poses) points_near(&way->roads->nodes, gap, GAP_REACH * part->floor->spacing, &way->near);
    for (int attempt = 0; attempt < GAP_TRIES; attempt++) {
        segment pass;
        if (!(poses ? pass_on_lattice(part, poses, gap, &pass)
                    : pass_between_nodes(part, way, gap, &pass)))
            continue;
        double profit =
            pass_worth(part, pass) - distance(pass.from, pass.to) / part->robot.max_speed;
        if (profit <= most || (!poses && !floor_clear(part->floor, pass.from, pass.to))) continue;
        most = profit;
        *best = pass;
        found = true;
    }
    return found;
}
