#include "core/machine/measured_route.h"

measured_route measure_route(arena *memory, const route *trip) {
    measured_route path = {trip->corners.items, trip->corners.count,
                           NEW(memory, double, trip->corners.count), 0};
    for (size_t i = 1; i < path.count; i++)
        path.metres[i] = path.length += shape_to(&path.corners[i]).length;
    return path;
}

/* The corner at which the leg ends that goes on from there. */
static size_t leg_at(const measured_route *path, double metres) {
    size_t before = 0, after = path->count - 1;
    while (after - before > 1) {
        size_t middle = (before + after) / 2;
        *(path->metres[middle] <= metres ? &before : &after) = middle;
    }
    return after;
}

pose pose_along(const measured_route *path, double metres) {
    size_t end = leg_at(path, metres);
    leg_shape leg = shape_to(&path->corners[end]);
    leg_shape head = shape_part(&leg, 0, (metres - path->metres[end - 1]) / leg.length);
    return last_pose(&head);
}

double place_to_cut(const measured_route *path, double metres) {
    size_t end = leg_at(path, metres);
    if (metres - path->metres[end - 1] < SHORTEST_PART) return path->metres[end - 1];
    return path->metres[end] - metres < SHORTEST_PART ? path->metres[end] : metres;
}

void append_part(const measured_route *path, interval part, corner_list *to) {
    for (size_t i = leg_at(path, part.from);
         i < path->count && path->metres[i - 1] < part.to && part.from < part.to; i++) {
        corner end = path->corners[i];
        if (path->metres[i] > part.to) end.at = pose_along(path, part.to).at;
        append_corner(to, end);
    }
}
