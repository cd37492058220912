#include "core/machine/leg.h"

leg_shape shape_between(point from, point to, double curvature, bool reverse) {
    double gear = reverse ? -1 : 1;
    leg_shape leg = line_shape(from, to, scaled(direction_to(from, to), gear), reverse);
    if (curvature == 0) return leg;
    double sine = clamp(gear * leg.length * curvature / 2, -1, 1), cosine = sqrt(1 - sine * sine);
    leg.last_facing = rotated(leg.facing, (point){cosine, sine});
    leg.facing = rotated(leg.facing, (point){cosine, -sine});
    leg.centre = stepped(from, left_of(leg.facing), 1 / curvature);
    leg.curvature = curvature;
    leg.turn = 2 * asin(sine);
    leg.length = fabs(leg.turn / curvature);
    return leg;
}

leg_shape shape_driven(point from, point facing, double curvature, double length) {
    if (curvature == 0) return line_shape(from, stepped(from, facing, length), facing, length < 0);
    double turn = curvature * length;
    point half = direction_at(turn / 2), chord = rotated(facing, half);
    return (leg_shape){from,
                       stepped(from, chord, 2 * half.y / curvature),
                       facing,
                       rotated(chord, half),
                       stepped(from, left_of(facing), 1 / curvature),
                       fabs(length),
                       curvature,
                       turn,
                       length < 0};
}

leg_shape shape_part(const leg_shape *whole, double from, double to) {
    double length = whole->reverse ? -whole->length : whole->length;
    leg_shape before = shape_driven(whole->from, whole->facing, whole->curvature, from * length);
    leg_shape part =
        shape_driven(before.to, before.last_facing, whole->curvature, (to - from) * length);
    if (to >= 1) part.to = whole->to;
    return part;
}

double distance_to_shape(const leg_shape *leg, point at) {
    if (leg->turn == 0) return distance(nearest_on_segment((segment){leg->from, leg->to}, at), at);
    point outwards = minus(at, leg->centre);
    bool is_beside = leg->turn * cross(minus(leg->from, leg->centre), outwards) >= 0 &&
                     leg->turn * cross(outwards, minus(leg->to, leg->centre)) >= 0;
    if (is_beside) return fabs(distance(at, leg->centre) - distance(leg->from, leg->centre));
    return sqrt(lesser(squared_distance(at, leg->from), squared_distance(at, leg->to)));
}
