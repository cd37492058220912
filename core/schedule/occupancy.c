#include "core/schedule/occupancy.h"

/* Metres. Robots in lanes side by side just touch, and may pass, so this much is for rounding. */
static const double TOLERANCE = 1e-3;
/* Radians between the poses of a turn. Its outline then bulges by 0.4% of the turn's radius. */
static const double POSE_TURN = 10 * PI / 180;
static const double SAME_CORNER = 1e-6;
/* Past this, a robot may spin either way round. */
static const double HALF_SPIN = 178 * PI / 180;

solid_list solids_kept_apart(const machine *robot, double separation) {
    solid_list solids = solids_of(robot);
    for (size_t i = 0; i < solids.count; i++) solids.items[i].clearance += separation / 2;
    return solids;
}

/* Adds the corners at poses along a leg, and returns how far the body bulges between them. */
static double add_poses(point_list *corners, const machine_body *body, const leg_shape *leg) {
    int steps = (int)greater(ceil(fabs(leg->turn) / POSE_TURN), 1);
    point spoke = minus(leg->from, leg->centre);
    for (int step = 0; step <= steps; step++) {
        point turn = direction_at(leg->turn * step / steps);
        axes frame = {step < steps ? plus(leg->centre, rotated(spoke, turn)) : leg->to,
                      rotated(leg->facing, turn)};
        for (size_t i = 0; i < body->corner_count; i++)
            PUSH(corners, out_of_axes(frame, body->corners[i]));
    }
    return (distance(leg->from, leg->centre) + body->reach) * (1 - cos(leg->turn / steps / 2));
}

static convex_shape shape_on_leg(arena *memory, const machine_body *body, point facing,
                                 const leg_shape *leg) {
    arena *scratch = arena_open(memory);
    point_list corners = {.memory = scratch};
    double bulge = add_poses(&corners, body, leg);
    leg_shape spin = spin_shape(leg->from, facing, leg->facing);
    if (fabs(spin.turn) > HALF_SPIN) spin.turn = 2 * PI;
    if (!body_is_round(body) && fabs(spin.turn) > NEGLIGIBLE)
        bulge = greater(bulge, add_poses(&corners, body, &spin));
    point *hull = NEW(scratch, point, 2 * corners.count);
    size_t count = convex_hull(corners.items, corners.count, hull);
    convex_shape shape = {arena_copy(memory, hull, count, sizeof *hull), count,
                          body->clearance + bulge};
    arena_close(scratch);
    return shape;
}

occupancy occupancy_on_leg(arena *memory, const solid_list *solids, point facing,
                           const leg_shape *leg) {
    occupancy room = {.count = solids->count, .bounds = empty_box()};
    for (size_t i = 0; i < solids->count; i++) {
        convex_shape shape = room.shapes[i] = shape_on_leg(memory, &solids->items[i], facing, leg);
        for (const point *at = shape.corners; at < shape.corners + shape.count; at++) {
            box near = box_grown((box){*at, *at}, greater(shape.radius, 0) + TOLERANCE);
            room.bounds = box_with(box_with(room.bounds, near.low), near.high);
        }
    }
    return room;
}

occupancy occupancy_at(arena *memory, const solid_list *solids, pose at) {
    leg_shape still = line_shape(at.at, at.at, direction_at(at.heading), false);
    return occupancy_on_leg(memory, solids, still.facing, &still);
}

/* How far all of `other` lies outside one side of `shape`, for the best side. */
static double separation_by_sides(const convex_shape *shape, const convex_shape *other) {
    double widest = -INFINITY;
    point last = shape->corners[shape->count - 1];
    for (size_t i = 0; i < shape->count; last = shape->corners[i++]) {
        /* A very short side has no sure direction. */
        if (distance(last, shape->corners[i]) < SAME_CORNER) continue;
        point along = direction_to(last, shape->corners[i]);
        double least = INFINITY;
        for (size_t k = 0; k < other->count; k++)
            least = lesser(least, cross(minus(other->corners[k], last), along));
        widest = greater(widest, least);
    }
    return widest;
}

static bool has_corner_near(const convex_shape *shape, const convex_shape *other, double gap) {
    point last = other->corners[other->count - 1];
    for (size_t i = 0; i < other->count; last = other->corners[i++])
        for (const point *at = shape->corners; at < shape->corners + shape->count; at++)
            if (squared_distance(*at, nearest_on_segment((segment){last, other->corners[i]}, *at)) <
                gap * gap)
                return true;
    return false;
}

static bool shapes_meet(const convex_shape *one, const convex_shape *other) {
    double gap = greater(one->radius + other->radius - TOLERANCE, TOLERANCE);
    double apart = greater(separation_by_sides(one, other), separation_by_sides(other, one));
    if (apart >= gap) return false;
    return (isfinite(apart) && apart < -NEGLIGIBLE) || has_corner_near(one, other, gap) ||
           has_corner_near(other, one, gap);
}

bool occupancies_meet(const occupancy *one, const occupancy *other) {
    if (!boxes_meet(one->bounds, other->bounds)) return false;
    for (size_t i = 0; i < one->count; i++)
        for (size_t k = 0; k < other->count; k++)
            if (shapes_meet(&one->shapes[i], &other->shapes[k])) return true;
    return false;
}
