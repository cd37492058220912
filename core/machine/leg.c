#include "core/machine/leg.h"

leg_shape shape_between(point from, point to, double curvature, bool reverse) {
    double gear = reverse ? -1 : 1;
    leg_shape own = line_shape(from, to, scaled(direction_to(from, to), gear), reverse);
    if (curvature == 0) return own;
    double sine = clamp(gear * own.length * curvature / 2, -1, 1), cosine = sqrt(1 - sine * sine);
    own.last_facing = rotated(own.facing, (point){cosine, sine});
    own.facing = rotated(own.facing, (point){cosine, -sine});
    own.centre = stepped(from, left_of(own.facing), 1 / curvature);
    own.curvature = curvature;
    own.turn = 2 * asin(sine);
    own.length = fabs(own.turn / curvature);
    return own;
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

double distance_to_shape(const leg_shape *own, point at) {
    if (own->turn == 0) return distance(nearest_on_segment((segment){own->from, own->to}, at), at);
    point outwards = minus(at, own->centre);
    bool is_beside = own->turn * cross(minus(own->from, own->centre), outwards) >= 0 &&
                     own->turn * cross(outwards, minus(own->to, own->centre)) >= 0;
    if (is_beside) return fabs(distance(at, own->centre) - distance(own->from, own->centre));
    return sqrt(lesser(squared_distance(at, own->from), squared_distance(at, own->to)));
}
