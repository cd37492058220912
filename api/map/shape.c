#include "api/map/shape.h"

#include <stdlib.h>
#include <string.h>

void flat_shape_add(flat_shape *flat, oarp_ring ring) {
    uint64_t word = 2 * (uint64_t)ring.point_count + ring.hole;
    buffer_append(&flat->rings, &word, sizeof word);
    buffer_append(&flat->points, ring.points, ring.point_count * sizeof *ring.points);
}

void flat_shape_free(flat_shape *flat) {
    buffer_free(&flat->rings);
    buffer_free(&flat->points);
}

bool shape_from_flat(const flat_shape *flat, oarp_shape *shape) {
    *shape = (oarp_shape){0};
    if (flat->rings.failed || flat->points.failed) return false;
    size_t ring_count = flat->rings.size / sizeof(uint64_t);
    size_t points_left = flat->points.size / sizeof(oarp_point);
    if (ring_count == 0 || points_left == 0) return ring_count == points_left;

    /* One block: the rings, one spare to keep the points aligned, then the points. */
    size_t slots = ring_count + ring_count % 2;
    oarp_ring *rings = malloc(slots * sizeof *rings + flat->points.size);
    if (!rings) return false;
    const oarp_point *next = memcpy(rings + slots, flat->points.data, flat->points.size);
    for (size_t i = 0; i < ring_count; i++) {
        uint64_t word = 0;
        memcpy(&word, flat->rings.data + i * sizeof word, sizeof word);
        if (word / 2 < 3 || word / 2 > points_left) {
            free(rings);
            return false;
        }
        rings[i] = (oarp_ring){next, word / 2, word % 2 == 1};
        next += rings[i].point_count;
        points_left -= rings[i].point_count;
    }
    *shape = (oarp_shape){rings, ring_count};
    return true;
}

void shape_free(oarp_shape *shape) {
    free((void *)shape->rings);
    *shape = (oarp_shape){0};
}

double ring_signed_area(oarp_ring ring) {
    /* About the first point, as projected coordinates are large and their products lose digits. */
    const oarp_point *p = ring.points;
    double twice = 0;
    for (size_t i = 2; i < ring.point_count; i++)
        twice +=
            (p[i - 1].x - p[0].x) * (p[i].y - p[0].y) - (p[i].x - p[0].x) * (p[i - 1].y - p[0].y);
    return twice / 2;
}

bool ring_contains(oarp_ring ring, oarp_point point) {
    bool inside = false;
    for (size_t i = 0; i < ring.point_count; i++) {
        oarp_point a = ring.points[i];
        oarp_point b = ring.points[i + 1 < ring.point_count ? i + 1 : 0];
        if ((a.y > point.y) != (b.y > point.y))
            inside ^= point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y);
    }
    return inside;
}
