#include "core/machine/body.h"

#include "core/base/arena.h"

static int by_x_then_y(const void *a, const void *b) {
    const point *one = a, *other = b;
    if (one->x != other->x) return one->x < other->x ? -1 : 1;
    return (one->y > other->y) - (one->y < other->y);
}

/* Drops the corners, beyond the first `kept`, that the next one makes concave. */
static size_t add_to_chain(point *chain, size_t kept, size_t size, point next) {
    while (size > kept && size > 1 &&
           cross(minus(chain[size - 1], chain[size - 2]), minus(next, chain[size - 1])) <= 0)
        size--;
    chain[size] = next;
    return size + 1;
}

/* Andrew's monotone chain: the lower side from left to right, and then the upper side back. */
size_t convex_hull(point *points, size_t count, point *hull) {
    sort_items(points, count, sizeof *points, by_x_then_y);
    size_t size = 0;
    for (size_t i = 0; i < count; i++) size = add_to_chain(hull, 1, size, points[i]);
    for (size_t i = count, lower = size; i-- > 1;)
        size = add_to_chain(hull, lower, size, points[i - 1]);
    return count == 0 || same_point(points[0], points[count - 1]) ? count > 0 : size - 1;
}

machine_body body_around(const point *points, size_t count, double clearance) {
    machine_body body = round_body(clearance);
    point sorted[MOST_BODY_CORNERS], hull[2 * MOST_BODY_CORNERS];
    for (size_t i = 0; i < count; i++) sorted[i] = points[i];
    body.corner_count = convex_hull(sorted, count, hull);
    for (size_t i = 0; i < body.corner_count; i++) {
        body.corners[i] = hull[i];
        body.reach = greater(body.reach, distance(body.corners[i], (point){0, 0}));
        body.ends = interval_hull(body.ends, (interval){body.corners[i].x, body.corners[i].x});
        body.half_width = greater(body.half_width, clearance + fabs(body.corners[i].y));
    }
    return body;
}

bool is_footprint(const point *points, size_t count) {
    machine_body body = body_around(points, count, 0);
    oarp_ring ring = {body.corners, body.corner_count, false};
    return enclosed_area((oarp_shape){&ring, 1}) >= SHORTEST_LEG * SHORTEST_LEG;
}

double distance_to_body(const machine_body *body, point at) {
    double nearest = INFINITY;
    bool is_inside = body->corner_count > 2;
    point last = body->corners[body->corner_count - 1];
    for (size_t i = 0; i < body->corner_count; last = body->corners[i++]) {
        nearest = lesser(nearest,
                         distance(nearest_on_segment((segment){last, body->corners[i]}, at), at));
        is_inside &= cross(minus(body->corners[i], last), minus(at, last)) >= 0;
    }
    return is_inside ? 0 : nearest;
}

/* Those places are where the axis cuts the wall less the body. That is convex, and each of its
 * edges is a copy of the wall or of one of the body's. */
interval body_meets_on_axis(const machine_body *body, segment wall, double gap) {
    interval met = empty_interval();
    point last = body->corners[body->corner_count - 1];
    for (size_t i = 0; i < body->corner_count; last = body->corners[i++]) {
        point from = minus(wall.from, body->corners[i]), to = minus(wall.to, body->corners[i]);
        const segment edges[] = {
            {from, to}, {from, minus(wall.from, last)}, {to, minus(wall.to, last)}};
        for (size_t k = 0; k < 3; k++)
            if (lesser(edges[k].from.y, edges[k].to.y) < gap &&
                greater(edges[k].from.y, edges[k].to.y) > -gap)
                met = interval_hull(met, axis_within_capsule(edges[k], gap));
    }
    return met;
}
