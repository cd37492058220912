#include "core/base/geometry.h"

static interval axis_within_disc(point centre, double radius) {
    double squared = radius * radius - centre.y * centre.y;
    if (squared <= 0) return empty_interval();
    double half = sqrt(squared);
    return (interval){centre.x - half, centre.x + half};
}

/* A capsule is convex, so its cut is the hull of the cuts through its two discs and two sides. */
interval axis_within_capsule(segment line, double radius) {
    interval cut = axis_within_disc(line.from, radius);
    if (same_point(line.from, line.to)) return cut;
    cut = interval_hull(cut, axis_within_disc(line.to, radius));
    /* A side crosses the axis where the segment's height is that of the normal. Few do, and signed
     * squares tell which without a root. */
    point along = minus(line.to, line.from);
    double squared = dot(along, along), normal_height = radius * radius * along.x * along.x;
    double first = line.from.y * fabs(line.from.y) * squared;
    double second = line.to.y * fabs(line.to.y) * squared;
    for (int side = -1; side <= 1; side += 2) {
        if ((first < side * normal_height) == (second < side * normal_height)) continue;
        double scale = radius / sqrt(squared), height = side * fabs(along.x) * scale;
        double x = line.from.x + along.x * clamp((height - line.from.y) / along.y, 0, 1) +
                   side * (along.x < 0 ? -along.y : along.y) * scale;
        cut = interval_hull(cut, (interval){x, x});
    }
    return cut;
}

bool shape_holds(oarp_shape shape, point at) {
    int depth = 0;
    for (const oarp_ring *ring = shape.rings; ring < shape.rings + shape.ring_count; ring++) {
        bool inside = false;
        for (size_t i = 0; i < ring->point_count; i++) {
            segment edge = ring_edge(ring, i);
            bool rises = edge.to.y > at.y;
            if ((edge.from.y > at.y) != rises)
                inside ^= (cross(minus(edge.to, edge.from), minus(at, edge.from)) > 0) == rises;
        }
        depth += ring->hole ? -inside : inside;
    }
    return depth > 0;
}

double enclosed_area(oarp_shape shape) {
    double total = 0;
    for (size_t r = 0; r < shape.ring_count; r++) {
        const oarp_ring *ring = &shape.rings[r];
        double twice = 0;
        for (size_t i = 0; i < ring->point_count; i++) {
            segment edge = ring_edge(ring, i);
            twice += cross(minus(edge.from, ring->points[0]), minus(edge.to, ring->points[0]));
        }
        total += ring->hole ? -fabs(twice) / 2 : fabs(twice) / 2;
    }
    return total;
}

double shape_perimeter(oarp_shape shape) {
    double length = 0;
    for (const oarp_ring *ring = shape.rings; ring < shape.rings + shape.ring_count; ring++)
        for (size_t i = 0; i < ring->point_count; i++)
            length += distance(ring_edge(ring, i).from, ring_edge(ring, i).to);
    return length;
}

box shape_bounds(oarp_shape shape, axes frame) {
    box bounds = empty_box();
    for (size_t r = 0; r < shape.ring_count; r++)
        for (size_t i = 0; i < shape.rings[r].point_count; i++)
            bounds = box_with(bounds, into_axes(frame, shape.rings[r].points[i]));
    return bounds;
}
