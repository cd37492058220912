#include "core/machine/route.h"

void append_corner(corner_list *to, corner next) {
    /* Anything nearer is the same place, to the tests of clearance too. */
    if (to->count == 0 || distance(LAST(to).at, next.at) > TOUCHING / 8) PUSH(to, next);
}

void append_legs(corner_list *to, const corner *corners, size_t first, size_t last) {
    for (size_t i = first; i < last; i++) append_corner(to, corners[i + 1]);
    for (size_t i = first; i > last; i--)
        append_corner(to, (corner){.at = corners[i - 1].at,
                                   .kind = corners[i].kind,
                                   .settled = corners[i - 1].settled});
}

odometer drive_route(const machine *robot, const route *own) {
    const corner *corners = own->corners.items;
    odometer meter = odometer_start(robot, own->yaw);
    for (size_t i = 1; i < own->corners.count; i++)
        odometer_drive(&meter, corners[i - 1].at, corners[i].at);
    return meter;
}

route_list routes_copy(arena *memory, const route_list *routes) {
    route_list copy = {.memory = memory};
    for (size_t i = 0; i < routes->count; i++) {
        route own = routes->items[i];
        size_t count = own.corners.count;
        own.corners = (corner_list){
            memory, arena_copy(memory, own.corners.items, count, sizeof(corner)), count, count};
        PUSH(&copy, own);
    }
    return copy;
}
