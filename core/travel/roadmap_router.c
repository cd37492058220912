/* For a machine that can turn wherever it fits: straight legs from place to place. */
#include "core/floor/fit.h"
#include "core/travel/router.h"

enum { NEIGHBOURING = 5 }; /* tools */

/* No search will round the corners next to a leg that stays as it is, so a word is tried here. */
static bool append_curves(navigator *way, pose from, pose to, corner_list *corners) {
    const floor_model *floor = way->roads->floor;
    word found;
    if (!floor->robot.rolls || isnan(from.heading + to.heading) ||
        distance(from.at, to.at) > NEIGHBOURING * floor->robot.tool.width ||
        !find_word(floor, from, to, INFINITY, &found))
        return false;
    leg_shape legs[MOST_WORD_LEGS];
    size_t count = word_legs(&found, from.at, legs);
    for (size_t i = 0; i < count; i++) append_corner(corners, corner_after(&legs[i], LEG_TRANSIT));
    return true;
}

static bool append_spread(navigator *spread, point from, point to, corner_list *corners) {
    bool is_homeward = distance(spread->source, to) < distance(spread->source, from);
    if (!transit_from_source(spread, is_homeward ? from : to)) return false;
    for (size_t i = 1, count = spread->corners.count; i < count; i++)
        append_corner(corners,
                      (corner){.at = spread->corners.items[is_homeward ? count - 1 - i : i]});
    return true;
}

static bool connect(navigator *way, connection wanted, corner_list *corners) {
    pose from = wanted.from, to = wanted.to;
    if (!wanted.rough && append_curves(way, from, to, corners)) return true;
    if (distance(from.at, to.at) <= SAME_PLACE) return true;
    if (wanted.spread) return append_spread(wanted.spread, from.at, to.at, corners);
    if (!transit_find(way, from.at, to.at, INFINITY)) return false;
    if (!wanted.rough) transit_tighten(way);
    if (way->looks)
        square_off(way->looks, way->roads->floor, from.heading, to.heading, &way->corners);
    for (size_t i = 1; i < way->corners.count; i++)
        append_corner(corners, (corner){.at = way->corners.items[i]});
    return true;
}

static bool is_joined(navigator *way, pose at, passage direction) {
    (void)direction;
    return region_at(way, at.at) != NO_REGION;
}

static bool keep_whole(navigator *way, segment *pass) { return way && pass; }

static segment shortest_pass(const navigator *way, point from) {
    (void)way;
    return (segment){from, plus(from, (point){2 * SHORTEST_LEG, 0})};
}

/* The roadmap's nodes hug the walls and reach into every nook, where no lane may fit. */
static bool random_pass(navigator *way, generator *random, point near, segment *pass) {
    const point *nodes = way->roads->nodes.points;
    double tool = way->roads->floor->spacing;
    points_near(&way->roads->nodes, near, RANDOM_PASS_REACH * tool, &way->near);
    if (way->near.count == 0) return false;
    pass->from = nodes[way->near.items[random_below(random, way->near.count)]];
    pass->to = nodes[way->near.items[random_below(random, way->near.count)]];
    if (distance(pass->from, pass->to) < tool / 8)
        pass->to = stepped(pass->from, direction_at(PI * random_signed(random)), tool / 8);
    if (random_share(random) < 0.3) pass->from = between(pass->from, near, random_share(random));
    return distance(pass->from, pass->to) >= tool / 16;
}

const router_ops ROADMAP_ROUTER = {connect, is_joined, keep_whole, shortest_pass, random_pass};
