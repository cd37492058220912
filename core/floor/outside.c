/* The floor of a robot that may leave the map's outlines. */
#include "core/floor/selection.h"

static box bounds_with_places(oarp_shape outlines, const plan_request *request) {
    box bounds = shape_bounds(outlines, (axes){.axis = {1, 0}});
    for (const fleet_robot *robot = request->fleet; robot < request->fleet + request->fleet_size;
         robot++) {
        if (robot->has_start) bounds = box_with(bounds, robot->start);
        if (robot->has_dock) bounds = box_with(bounds, robot->dock);
        if (robot->end == END_AT_POINT) bounds = box_with(bounds, robot->end_point);
    }
    return bounds;
}

double room_outside(const machine *robot) {
    /* A bulb turn is under four radii long. */
    return 4 * (robot->turning_radius + spin_radius(robot)) + 3 * robot->tool.width +
           hypot(robot->tool.offset, robot->tool.side_offset);
}

oarp_shape shape_with_outside(arena *memory, oarp_shape outlines, const plan_request *request) {
    box all = box_grown(bounds_with_places(outlines, request), room_outside(&request->robot));
    const point corners[] = {all.low, {all.high.x, all.low.y}, all.high, {all.low.x, all.high.y}};
    LIST(oarp_ring) rings = {.memory = memory};
    PUSH(&rings, (oarp_ring){arena_copy(memory, corners, 4, sizeof(point)), 4, false});
    for (size_t r = 0; r < outlines.ring_count; r++)
        if (outlines.rings[r].hole) PUSH(&rings, outlines.rings[r]);
    return (oarp_shape){rings.items, rings.count};
}
