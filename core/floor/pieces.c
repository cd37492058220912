/* Choosing among the polygons of a floor. Fields may lie many kilometres apart, and only those that
 * a robot is in are laid on a lattice. */
#include "core/floor/selection.h"

shape_list shape_polygons(arena *memory, oarp_shape shape) {
    shape_list polygons = {.memory = memory};
    for (size_t r = 0; r < shape.ring_count; r++) {
        if (!shape.rings[r].hole || r == 0) PUSH(&polygons, (oarp_shape){&shape.rings[r], 0});
        LAST(&polygons).ring_count++;
    }
    return polygons;
}

oarp_shape polygons_joined(arena *memory, const shape_list *polygons, const bool *chosen,
                           bool wanted) {
    LIST(oarp_ring) rings = {.memory = memory};
    for (size_t i = 0; i < polygons->count; i++)
        for (size_t r = 0; chosen[i] == wanted && r < polygons->items[i].ring_count; r++)
            PUSH(&rings, polygons->items[i].rings[r]);
    return (oarp_shape){rings.items, rings.count};
}

axes shape_axes(oarp_shape shape, double margin) {
    segment longest = {{0, 0}, {0, 0}};
    for (size_t r = 0; r < shape.ring_count; r++) {
        for (size_t i = 0; i < shape.rings[r].point_count; i++) {
            segment edge = ring_edge(&shape.rings[r], i);
            if (distance(edge.from, edge.to) > distance(longest.from, longest.to)) longest = edge;
        }
    }
    axes frame = {longest.from, direction_to(longest.from, longest.to)};
    /* Of the four quarter turns, take the one nearest to the map's own axes. */
    while (frame.axis.x < fabs(frame.axis.y) - NEGLIGIBLE) frame.axis = left_of(frame.axis);
    frame.origin = out_of_axes(frame, box_grown(shape_bounds(shape, frame), margin).low);
    return frame;
}
