#include "core/report/check.h"

#include "core/report/obstacles.h"
#include "core/report/printed_leg.h"

/* Metres: what rounding the waypoints, and merging those that nearly coincide, may have cost. */
static const double TOLERANCE = 4e-4;
/* A footprint is tested at poses no further apart than these radians and metres. */
static const double POSE_TURN = 1.5 * PI / 180, POSE_STEP = 0.04;

typedef struct {
    obstacles all;
    const machine *robot;
    double radius; /* of the test */
    double shrunk; /* how far the corners are drawn in */
} checker;

static size_t place_corners(const checker *check, point at, double yaw, point *corners) {
    const machine_body *body = &check->robot->body;
    point middle = {0, 0};
    for (size_t i = 0; i < body->corner_count; i++)
        middle = stepped(middle, body->corners[i], 1 / (double)body->corner_count);
    axes frame = {at, direction_at(yaw)};
    for (size_t i = 0; i < body->corner_count; i++) {
        double inwards = lesser(check->shrunk, distance(body->corners[i], middle));
        corners[i] = out_of_axes(
            frame, stepped(body->corners[i], direction_to(body->corners[i], middle), inwards));
    }
    return body->corner_count;
}

static bool touches_at(const checker *check, point at, double yaw) {
    point corners[MOST_BODY_CORNERS];
    return obstacles_touch(&check->all, (figure){corners, place_corners(check, at, yaw, corners)},
                           check->radius);
}

/* The sides that lead are taken at the line's end, and the others at its start. */
static bool touches_on_line(const checker *check, point from, point to, double yaw) {
    point corners[MOST_BODY_CORNERS], swept[2 * MOST_BODY_CORNERS], travel = minus(to, from);
    size_t count = place_corners(check, from, yaw, corners);
    for (size_t i = 0; i < count; i++) {
        point first = corners[i], second = corners[(i + 1) % count];
        bool leads = cross(travel, minus(second, first)) > 0;
        swept[2 * i] = leads ? plus(first, travel) : first;
        swept[2 * i + 1] = leads || count == 1 ? plus(second, travel) : second;
    }
    return obstacles_touch(&check->all, (figure){swept, 2 * count}, check->radius);
}

/* A round body is tested along chords that stray from the arc by half a waypoint's step. */
static bool touches_in_turn(const checker *check, const printed_leg *leg) {
    const machine_body *body = &check->robot->body;
    double radius = leg->length / leg->turn, turn = fabs(leg->turn);
    point middle = between(leg->from, leg->to, 0.5);
    if (!obstacles_touch(&check->all, (figure){&middle, 1},
                         fabs(leg->length) / 2 + body->reach + check->radius))
        return false;
    double steps =
        ceil(body_is_round(body) ? turn * sqrt(fabs(radius) / (4 * WAYPOINT_STEP))
                                 : greater(turn / POSE_TURN, fabs(leg->length) / POSE_STEP));
    point before = leg->from;
    for (int step = 0; step <= (int)steps; step++) {
        double yaw = leg->yaw + leg->turn * step / steps;
        point at = place_at_yaw(leg, yaw);
        if (body_is_round(body) ? touches_on_line(check, before, at, yaw)
                                : touches_at(check, at, yaw))
            return true;
        before = at;
    }
    return false;
}

static bool triangle_touches(const checker *check, point a, point b, point c) {
    bool is_clockwise = cross(minus(b, a), minus(c, a)) < 0;
    const point corners[] = {a, is_clockwise ? c : b, is_clockwise ? b : c};
    return obstacles_touch(&check->all, (figure){corners, 3}, 0);
}

/* The ground that the line across the tool's middle passes over, in steps so short that the chords
 * of its tips stray by half a waypoint's step. It is cut where it turns about itself. */
static bool tool_touches(const checker *check, const printed_leg *leg) {
    const machine_tool *tool = &check->robot->tool;
    double half = tool->width / 2 - tool->overhang - TOLERANCE;
    double radius = leg->turn != 0 ? leg->length / leg->turn : 0, side = tool->side_offset,
           reach = hypot(tool->offset, fabs(side) + half);
    double steps =
        ceil(fabs(leg->turn) * sqrt((fabs(radius) + reach) / (4 * WAYPOINT_STEP)) + NEGLIGIBLE);
    const point bar[] = {{tool->offset, side - half},
                         {tool->offset, clamp(radius, side - half, side + half)},
                         {tool->offset, side + half}};
    axes before = {leg->from, direction_at(leg->yaw)};
    for (int step = 1; step <= (int)steps; step++) {
        double yaw = leg->yaw + leg->turn * step / steps;
        axes next = {leg->turn == 0 ? leg->to : place_at_yaw(leg, yaw), direction_at(yaw)};
        bool is_near =
            obstacles_touch(&check->all, (figure){(point[]){before.origin, next.origin}, 2}, reach);
        for (size_t i = 0; is_near && i < 2; i++) {
            point first = out_of_axes(before, bar[i]), last = out_of_axes(next, bar[i + 1]);
            if (triangle_touches(check, first, out_of_axes(before, bar[i + 1]), last) ||
                triangle_touches(check, first, out_of_axes(next, bar[i]), last))
                return true;
        }
        before = next;
    }
    return false;
}

/* On a leg, and in the spin onto it. Far from the walls, one test of the chord settles it. */
static bool tool_hits(const checker *check, const printed_leg *leg, double spin) {
    double bulge = fabs(leg->length * leg->turn) / 8;
    if (!has_tool_bar(check->robot) ||
        !obstacles_touch(&check->all, (figure){(point[]){leg->from, leg->to}, 2},
                         check->robot->tool_bar.reach + bulge - TOLERANCE))
        return false;
    if (fabs(spin) > HALF_SPIN) spin = 2 * PI;
    return tool_touches(check, leg) ||
           (fabs(spin) >= LEAST_SPIN &&
            tool_touches(check, &(printed_leg){leg->from, leg->from, leg->yaw - spin, spin, 0}));
}

static bool touches(const checker *check, const printed_leg *leg, double spin) {
    if (fabs(spin) > HALF_SPIN) spin = 2 * PI;
    if (fabs(spin) >= LEAST_SPIN && !body_is_round(&check->robot->body) &&
        touches_in_turn(check, &(printed_leg){leg->from, leg->from, leg->yaw - spin, spin, 0}))
        return true;
    return leg->turn != 0 ? touches_in_turn(check, leg)
                          : touches_on_line(check, leg->from, leg->to, leg->yaw);
}

/* A dock may be on the wall itself, so the bare body is shrunk by a fraction of a millimetre. */
static bool is_docking(const checker *check, printed_leg leg, double spin, bool at_start) {
    const machine_body *body = &check->robot->body;
    checker strict = *check, bare = {check->all, check->robot, 0, 2 * TOLERANCE};
    strict.radius += 2 * TOLERANCE;
    point *dock = at_start ? &leg.from : &leg.to;
    double length = fabs(leg.length);
    if (leg.turn != 0 || length > greater(2 * (body->clearance + body->reach), 3 * SHORTEST_LEG) ||
        !touches_at(&strict, *dock, leg.yaw))
        return false;
    if (body_is_round(body))
        *dock = between(*dock, at_start ? leg.to : leg.from, lesser(2 * TOLERANCE / length, 1));
    return !touches(&bare, &leg, spin);
}

/* What the machine cannot do on this leg, or NULL. */
static const char *impossible(const machine *robot, const oarp_leg *end, const printed_leg *leg,
                              double spin) {
    if (!isfinite(leg->length + leg->yaw + leg->from.x + leg->from.y)) return "is not a number";
    if (end->curvature != 0 && !robot->rolls) return "is a curve";
    if (fabs(end->curvature) * least_radius(robot) > 1.001) return "curves too tightly";
    if (fabs(leg->turn) > PI / 2 + LEAST_SPIN) return "is over a quarter turn";
    if (!machine_spins(robot) && fabs(spin) >= LEAST_SPIN) return "begins with a spin";
    if (end->reverse && (robot->reverse_speed == 0 || end->action == OARP_COVER))
        return "is in reverse";
    return NULL;
}

/* Whether it backs up between its first work and its last. */
static bool reverses_at_work(const oarp_route *trip, size_t index) {
    bool before = false, after = false;
    for (size_t i = 1; trip->waypoints[index].reverse && i < trip->waypoint_count; i++)
        *(i < index ? &before : &after) |= trip->waypoints[i].action == OARP_COVER;
    return before && after;
}

static void check_route(arena *memory, const checker *whole, const oarp_route *trip) {
    double yaw = trip->waypoints[0].yaw;
    for (size_t i = 1; i < trip->waypoint_count; i++) {
        check_cancelled(memory);
        printed_leg leg = read_leg(whole->robot, &trip->waypoints[i]);
        checker here = *whole, *check = &here;
        double stands_within = spin_radius(whole->robot) + TOLERANCE;
        if (i == 1 && leg.turn == 0)
            here.all = obstacles_for_docking(&here.all, leg.from, stands_within);
        if (i + 1 == trip->waypoint_count && leg.turn == 0)
            here.all = obstacles_for_docking(&here.all, leg.to, stands_within);
        double spin = remainder(leg.yaw - yaw, 2 * PI);
        const char *fault = impossible(check->robot, &trip->waypoints[i], &leg, spin);
        if (whole->robot->reverses_only_at_docks && reverses_at_work(trip, i))
            fault = "is in reverse, away from a dock";
        /* Legs that touch nothing stay on the side of every edge where the first one is. */
        if (!fault && i == 1 &&
            obstacles_hold(&check->all, leg.turn != 0 ? leg.to : between(leg.from, leg.to, 0.5)))
            fault = "is off the floor";
        if (!fault && touches(check, &leg, spin) &&
            !(i == 1 && is_docking(check, leg, spin, true)) &&
            !(i + 1 == trip->waypoint_count && is_docking(check, leg, spin, false)))
            fault = "does not keep the clearance";
        if (!fault && tool_hits(check, &leg, spin)) fault = "takes the tool off the free floor";
        if (fault)
            fail(memory, OARP_INTERNAL, NO_FACTS,
                 "the route failed its last check: the leg from (%.4f, %.4f) to (%.4f, %.4f) %s. "
                 "Please report this, with the map and the request",
                 leg.from.x, leg.from.y, leg.to.x, leg.to.y, fault);
        yaw = leg.yaw + leg.turn;
    }
}

void check_routes(arena *memory, const oarp_floor *map, const plan_request *request,
                  const oarp_route *routes, size_t route_count) {
    arena *scratch = arena_open(memory);
    checker check = {obstacles_of(scratch, map, request), &request->robot,
                     greater(request->robot.body.clearance - TOLERANCE, 0), 0};
    for (size_t r = 0; r < route_count; r++) check_route(scratch, &check, &routes[r]);
    arena_close(scratch);
}
