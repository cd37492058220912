#include "core/floor/fit.h"

#include "core/machine/motion.h"
#include "core/machine/swing.h"

/* Radians. Near a half turn, a robot may take either way round. */
static const double EITHER_WAY = 178 * PI / 180;
/* Rounding the ends of an arc may change its chord by this much, and so its first heading. */
static const double CHORD_ERROR = 3 * WAYPOINT_STEP;

/* The walls near a body that moves along a chord, and faces along it but for `sine`. */
static wall_walk walk_beside(const wall_index *walls, const machine_body *body,
                             const leg_shape *leg, point facing, double sine, double gap) {
    double side = body->half_width - body->clearance, radius = side + body->reach * sine;
    if (radius >= body->reach)
        return walk_walls(walls, (segment){leg->from, leg->to}, body->reach + gap);
    segment line = {
        stepped(leg->reverse ? leg->to : leg->from, facing, body->ends.from - side * sine),
        stepped(leg->reverse ? leg->from : leg->to, facing, body->ends.to + side * sine)};
    return walk_walls(walls, line, radius + gap);
}

static bool clears_on_line(const wall_index *walls, const machine_body *body, const leg_shape *line,
                           double gap) {
    wall_walk walk = walk_beside(walls, body, line, line->facing, 0, gap);
    point back = line->reverse ? line->to : line->from;
    axes frame = {into_axes(walk.frame, back),
                  into_axes((axes){.axis = walk.frame.axis}, line->facing)};
    for (segment wall; next_wall(&walk, &wall);) {
        interval met = body_meets_on_axis(
            body, (segment){into_axes(frame, wall.from), into_axes(frame, wall.to)}, gap);
        if (met.to >= 0 && met.from <= line->length) return false;
    }
    return true;
}

static bool clears_in_turn(const wall_index *walls, const machine_body *body, const leg_shape *turn,
                           double gap) {
    double bulge = turn->length * fabs(turn->turn) / 8; /* of the arc from its chord, at most */
    point facing = direction_to((point){0, 0}, plus(turn->facing, turn->last_facing));
    wall_walk walk = walk_beside(walls, body, turn, facing, fabs(turn->turn) / 2, gap + bulge);
    segment wall;
    if (!next_wall(&walk, &wall)) return true;
    body_swing swing;
    swing_body(body, turn, walk.frame, gap, &swing);
    do {
        if (swing_touches(&swing, wall)) return false;
    } while (next_wall(&walk, &wall));
    return true;
}

bool body_clears(const wall_index *walls, const machine_body *body, const leg_shape *shape,
                 double gap) {
    if (shape->turn == 0) return clears_on_line(walls, body, shape, gap);
    return clears_in_turn(walls, body, shape,
                          gap + CHORD_ERROR * body->reach * fabs(shape->curvature));
}

static bool solid_clears(const wall_index *walls, const machine_body *solid,
                         const leg_shape *shape) {
    return body_clears(walls, solid, shape,
                       greater(solid->clearance, LEAST_CLEARANCE) - WAYPOINT_STEP);
}

bool body_fits(const floor_model *floor, const leg_shape *shape) {
    return solid_clears(&floor->walls, &floor->robot.body, shape);
}

bool tool_bar_fits(const floor_model *floor, const leg_shape *shape) {
    return !has_tool_bar(&floor->robot) ||
           solid_clears(&floor->walls, &floor->robot.tool_bar, shape);
}

bool leg_fits(const floor_model *floor, const leg_shape *shape) {
    bool is_round = machine_is_round(&floor->robot);
    if (is_round && shape->turn == 0) return floor_clear(floor, shape->from, shape->to);
    if (floor->inner && !(shape->turn == 0 ? inner_allows_line(floor->inner, shape->from, shape->to)
                                           : inner_allows_arc(floor->inner, shape)))
        return false;
    if (is_round) return solid_clears(&floor->contacts, floor->solids.items, shape);
    return body_fits(floor, shape) && tool_bar_fits(floor, shape);
}

bool spin_fits(const floor_model *floor, point at, point facing, point next_facing) {
    leg_shape spin = spin_shape(at, facing, next_facing);
    if (fabs(spin.turn) < LEAST_TURN / 4) return true;
    if (!machine_spins(&floor->robot)) return false;
    if (machine_is_round(&floor->robot)) return true;
    if (fabs(spin.turn) < EITHER_WAY) return leg_fits(floor, &spin);
    for (int quarter = 0; quarter < 4; quarter++, facing = left_of(facing)) {
        spin = spin_shape(at, facing, left_of(facing));
        if (!leg_fits(floor, &spin)) return false;
    }
    return true;
}

bool path_fits(const floor_model *floor, pose from, const leg_shape *legs, size_t count, pose to) {
    point facing = direction_at(from.heading);
    for (const leg_shape *leg = legs; leg < legs + count; facing = leg++->last_facing)
        if (!leg_fits(floor, leg) || !spin_fits(floor, leg->from, facing, leg->facing))
            return false;
    return spin_fits(floor, to.at, facing, direction_at(to.heading));
}

bool bare_body_clears(const wall_index *walls, const machine_body *body, const leg_shape *shape) {
    machine_body bare = *body;
    if (body_is_round(&bare)) return true;
    point middle = {0, 0};
    for (size_t i = 0; i < bare.corner_count; i++)
        middle = stepped(middle, bare.corners[i], 1 / (double)bare.corner_count);
    for (size_t i = 0; i < bare.corner_count; i++)
        bare.corners[i] =
            stepped(bare.corners[i], direction_to(bare.corners[i], middle), 2 * WAYPOINT_STEP);
    return body_clears(walls, &bare, shape, TOUCHING);
}
