/* The parts of a ragged outline that a round robot can touch. */
#include "core/floor/selection.h"

enum { CORNERS_TRIED = 4 }; /* on each side of an edge */

static point ring_point(const oarp_ring *ring, size_t index) {
    return ring->points[index % ring->point_count];
}

static bool juts(const oarp_ring *ring, size_t index) {
    point at = ring_point(ring, index);
    return cross(minus(at, ring_point(ring, index + ring->point_count - 1)),
                 minus(ring_point(ring, index + 1), at)) <= 0;
}

/* The part of the x axis above which a corner is within `radius` of all up to that height. */
static interval shelter_of(point corner, double radius) {
    double rise = greater(corner.y, radius - corner.y);
    if (rise >= radius) return empty_interval();
    double half = sqrt(radius * radius - rise * rise);
    return (interval){corner.x - half, corner.x + half};
}

static bool is_sheltered(const oarp_ring *ring, size_t index, double radius) {
    segment edge = ring_edge(ring, index);
    axes frame = {edge.from, direction_to(edge.from, edge.to)};
    interval exposed = {0, distance(edge.from, edge.to)};
    size_t first = index + CORNERS_TRIED * (ring->point_count - 1);
    for (size_t corner = first; corner <= first + 2 * CORNERS_TRIED + 1; corner++) {
        if (!juts(ring, corner)) continue;
        interval shelter = shelter_of(into_axes(frame, ring_point(ring, corner)), radius);
        if (shelter.from <= exposed.from) exposed.from = greater(exposed.from, shelter.to);
        if (shelter.to >= exposed.to) exposed.to = lesser(exposed.to, shelter.from);
    }
    return exposed.from >= exposed.to;
}

static void add_ring(segment_list *contacts, const oarp_ring *ring, double radius) {
    if (ring->point_count == 0) return;
    bool after_sheltered = is_sheltered(ring, ring->point_count - 1, radius);
    for (size_t i = 0; i < ring->point_count; i++) {
        bool sheltered = is_sheltered(ring, i, radius);
        if (!sheltered)
            PUSH(contacts, ring_edge(ring, i));
        else if (after_sheltered && juts(ring, i))
            PUSH(contacts, (segment){ring->points[i], ring->points[i]});
        after_sheltered = sheltered;
    }
}

void add_contacts(segment_list *contacts, oarp_shape outline, double radius) {
    for (size_t ring = 0; ring < outline.ring_count; ring++) {
        check_cancelled(contacts->memory);
        add_ring(contacts, &outline.rings[ring], radius);
    }
}
