/* For a machine that can turn wherever it fits: straight legs from place to place. */
#include "core/travel/router.h"

enum { NEIGHBOURING = 5 }; /* tools */

/* No search will round the corners next to a fixed leg, so a Dubins path is tried here. */
static bool append_curves(pose_router *router, pose from, pose to, corner_list *corners) {
    const floor_model *floor = router->roads->floor;
    dubins_path found;
    if (!floor->robot.rolls || isnan(from.heading + to.heading) ||
        (!floor->inner && distance(from.at, to.at) > NEIGHBOURING * floor->robot.tool.width) ||
        !find_dubins_path(floor, from, to, INFINITY, &found))
        return false;
    leg_shape legs[MOST_DUBINS_LEGS];
    size_t count = dubins_legs(&found, from.at, legs);
    for (size_t i = 0; i < count; i++) append_corner(corners, corner_after(&legs[i], LEG_TRANSIT));
    return true;
}

static bool append_spread(pose_router *spread, point from, point to, corner_list *corners) {
    bool is_homeward = distance(spread->source, to) < distance(spread->source, from);
    if (!transit_from_source(spread, is_homeward ? from : to)) return false;
    for (size_t i = 1, count = spread->corners.count; i < count; i++)
        append_corner(corners,
                      (corner){.at = spread->corners.items[is_homeward ? count - 1 - i : i]});
    return true;
}

static bool connect(pose_router *router, connection wanted, corner_list *corners) {
    pose from = wanted.from, to = wanted.to;
    if (!wanted.rough && append_curves(router, from, to, corners)) return true;
    if (distance(from.at, to.at) <= SAME_PLACE) return true;
    if (wanted.spread) return append_spread(wanted.spread, from.at, to.at, corners);
    if (!transit_find(router, from.at, to.at, INFINITY)) return false;
    if (!wanted.rough) transit_tighten(router);
    if (router->penalties)
        square_off(router->penalties, router->roads->floor, from.heading, to.heading,
                   &router->corners);
    for (size_t i = 1; i < router->corners.count; i++)
        append_corner(corners, (corner){.at = router->corners.items[i]});
    return true;
}

static bool is_joined(pose_router *router, pose at, passage direction) {
    (void)direction;
    return region_at(router, at.at) != NO_REGION;
}

static bool keep_whole(pose_router *router, segment *pass, bool is_one_way) {
    (void)is_one_way;
    return router && pass;
}

static segment shortest_pass(const pose_router *router, point from) {
    (void)router;
    return (segment){from, plus(from, (point){2 * SHORTEST_LEG, 0})};
}

/* The roadmap's nodes hug the walls and reach into every nook, where no lane may fit. */
static bool random_pass(pose_router *router, generator *random, point near, segment *pass) {
    const point *nodes = router->roads->nodes.points;
    double tool = router->roads->floor->spacing;
    points_near(&router->roads->nodes, near, RANDOM_PASS_REACH * tool, &router->near);
    if (router->near.count == 0) return false;
    pass->from = nodes[router->near.items[random_below(random, router->near.count)]];
    pass->to = nodes[router->near.items[random_below(random, router->near.count)]];
    if (distance(pass->from, pass->to) < tool / 8)
        pass->to = stepped(pass->from, direction_at(PI * random_signed(random)), tool / 8);
    if (random_share(random) < 0.3) pass->from = between(pass->from, near, random_share(random));
    return distance(pass->from, pass->to) >= tool / 16;
}

const router_ops ROADMAP_ROUTER = {connect, is_joined, keep_whole, shortest_pass, random_pass};
