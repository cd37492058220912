#include "core/machine/body.h"

/* Wraps the points as a string would, from the lowest of the leftmost. */
static size_t convex_hull(const point *points, size_t count, point *hull) {
    point first = points[0];
    for (size_t i = 1; i < count; i++)
        if (points[i].x < first.x || (points[i].x == first.x && points[i].y < first.y))
            first = points[i];
    size_t size = 0;
    for (point at = first; size == 0 || (size < count && !same_point(at, first));) {
        hull[size++] = at;
        point next = at;
        for (size_t i = 0; i < count; i++) {
            double side = cross(minus(next, at), minus(points[i], at));
            bool further = squared_distance(at, points[i]) > squared_distance(at, next);
            if (side < -NEGLIGIBLE * NEGLIGIBLE || (side <= NEGLIGIBLE * NEGLIGIBLE && further))
                next = points[i];
        }
        at = next;
    }
    return size;
}

machine_body body_around(const point *points, size_t count, double clearance) {
    machine_body body = round_body(clearance);
    body.corner_count = convex_hull(points, count, body.corners);
    for (size_t i = 0; i < body.corner_count; i++) {
        body.reach = greater(body.reach, distance(body.corners[i], (point){0, 0}));
        body.ends = interval_hull(body.ends, (interval){body.corners[i].x, body.corners[i].x});
        body.half_width = greater(body.half_width, clearance + fabs(body.corners[i].y));
    }
    return body;
}

bool is_footprint(const point *points, size_t count) {
    point hull[MOST_BODY_CORNERS];
    oarp_ring ring = {hull, convex_hull(points, count, hull), false};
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
