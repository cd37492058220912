#include "core/machine/route.h"

pose pose_after(const corner_list *corners, double yaw) {
    if (corners->count < 2) return (pose){LAST(corners).at, yaw};
    leg_shape last = shape_to(&LAST(corners));
    return last_pose(&last);
}

void append_corner(corner_list *to, corner next) {
    if (to->count == 0 || distance(LAST(to).at, next.at) > SAME_PLACE) PUSH(to, next);
}

void append_legs(corner_list *to, const corner *corners, size_t first, size_t last) {
    for (size_t i = first; i < last; i++) append_corner(to, corners[i + 1]);
    for (size_t i = first; i > last; i--) {
        corner end = corner_backwards(corners[i - 1].at, &corners[i]);
        end.settled = corners[i - 1].settled;
        append_corner(to, end);
    }
}

bool route_sweeps(const route *trip) {
    for (size_t i = 1; i < trip->corners.count; i++)
        if (leg_sweeps(trip->corners.items[i].kind)) return true;
    return false;
}

double route_work(const route *trip) {
    double metres = 0;
    for (const corner *end = trip->corners.items + 1;
         end < trip->corners.items + trip->corners.count; end++)
        if (leg_sweeps(end->kind) && !end->reverse) metres += shape_to(end).length;
    return metres;
}

void chain_begin(chain_set *chains, point at) {
    PUSH(&chains->starts, (uint32_t)chains->corners.count);
    PUSH(&chains->corners, (corner){.at = at, .kind = LEG_TRANSIT});
}

void chain_add_pass(chain_set *chains, segment pass) {
    chain_begin(chains, pass.from);
    PUSH(&chains->corners, (corner){.at = pass.to, .kind = LEG_PASS});
}

void chain_add_legs(chain_set *chains, const corner *first, const corner *last) {
    chain_begin(chains, first->at);
    for (const corner *end = first + 1; end <= last; end++) PUSH(&chains->corners, *end);
}

route route_copy(arena *memory, const route *original) {
    route copy = *original;
    size_t count = copy.corners.count;
    copy.corners = (corner_list){
        memory, arena_copy(memory, copy.corners.items, count, sizeof(corner)), count, count};
    return copy;
}

route_list routes_copy(arena *memory, const route_list *routes) {
    route_list copy = {.memory = memory};
    for (size_t i = 0; i < routes->count; i++) PUSH(&copy, route_copy(memory, &routes->items[i]));
    return copy;
}

void turn_loop(arena *memory, route *trip, size_t start) {
    size_t count = trip->corners.count - 1;
    corner *old = arena_copy(memory, trip->corners.items, count + 1, sizeof *old);
    for (size_t i = 0; i <= count; i++)
        trip->corners.items[i] = old[(start + i + count - 1) % count + 1];
}
