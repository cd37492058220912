#include "core/library/shapes.h"

#include "core/floor/outline.h"

bool same_shape(oarp_shape a, oarp_shape b) {
    bool same = a.ring_count == b.ring_count;
    for (size_t r = 0; same && r < a.ring_count; r++) {
        same = a.rings[r].point_count == b.rings[r].point_count;
        for (size_t i = 0; same && i < a.rings[r].point_count; i++)
            same = same_point(a.rings[r].points[i], b.rings[r].points[i]);
    }
    return same;
}

/* The outline at ring `first` with its holes. */
static oarp_shape polygon_at(oarp_shape shape, size_t first) {
    size_t end = first + 1;
    while (end < shape.ring_count && shape.rings[end].hole) end++;
    return (oarp_shape){&shape.rings[first], end - first};
}

static bool has_polygon(oarp_shape shape, oarp_shape wanted) {
    for (size_t r = 0; r < shape.ring_count; r += polygon_at(shape, r).ring_count)
        if (same_shape(polygon_at(shape, r), wanted)) return true;
    return false;
}

oarp_shape shapes_joined(arena *memory, oarp_shape first, oarp_shape second) {
    LIST(oarp_ring) rings = {.memory = memory};
    for (size_t r = 0; r < first.ring_count; r++) PUSH(&rings, first.rings[r]);
    for (size_t r = 0; r < second.ring_count;) {
        oarp_shape polygon = polygon_at(second, r);
        size_t added = has_polygon(first, polygon) ? 0 : polygon.ring_count;
        for (size_t i = 0; i < added; i++) PUSH(&rings, polygon.rings[i]);
        r += polygon.ring_count;
    }
    return (oarp_shape){rings.items, rings.count};
}

static double gap_between(box a, box b) {
    return hypot(greater(0, greater(a.low.x - b.high.x, b.low.x - a.high.x)),
                 greater(0, greater(a.low.y - b.high.y, b.low.y - a.high.y)));
}

bool polygon_lies_far(oarp_shape shape, box map, double *metres) {
    double width = greater(map.high.x - map.low.x, map.high.y - map.low.y);
    for (size_t r = 0; r < shape.ring_count; r++) {
        *metres = gap_between(map, shape_bounds((oarp_shape){&shape.rings[r], 1}, SAME_AXES));
        if (!shape.rings[r].hole && *metres > width) return true;
    }
    return false;
}
