#include "core/report/check_order.h"

#include "core/report/obstacles.h"
#include "core/report/printed_leg.h"

/* Metres: what the schedule allows for rounding, and what rounding may then cost. */
static const double TOLERANCE = 1.8e-3;
/* Radians between the poses at which a turn is tested. */
static const double POSE_TURN = 3 * PI / 180;

/* A waypoint, numbered through all routes, with the floor that its robot may fill there. */
typedef struct {
    const oarp_leg *waypoint;
    const oarp_timing *timing;
    size_t robot;
    bool ends_route, takes_no_room;
    /* For each robot, how many of all stops are behind it for sure when this one is left. */
    const size_t *known;
} stop;

typedef struct {
    arena *memory;
    const plan_request *request;
    double gap;
    stop *stops;
    size_t count, *route_firsts, *robot_firsts;
    box *boxes; /* a binary tree over the stops, in which node n has the children 2n and 2n + 1 */
    size_t leaves;
    point_list corners[2];
} checker;

static _Noreturn void refuse(const checker *check, const stop *at, const char *fault) {
    fail(check->memory, OARP_INTERNAL, NO_FACTS,
         "the plan failed its last check: at (%.4f, %.4f), robot %zu %s. Please report this, with "
         "the map and the request",
         at->waypoint->x, at->waypoint->y, at->robot, fault);
}

static bool is_first(const checker *check, size_t index) {
    return index == check->robot_firsts[check->stops[index].robot];
}

/* ---- What each robot knows of the others ---- */

/* Returns false if a robot that it awaits cannot have got there yet. */
static bool leave_stop(checker *check, size_t index, const size_t *nothing) {
    stop *at = &check->stops[index];
    size_t robots = check->request->fleet_size, *known = NULL;
    const size_t *before = is_first(check, index) ? nothing : at[-1].known;
    for (size_t i = 0; i < at->timing->after_count; i++) {
        size_t awaited =
            check->route_firsts[at->timing->after[i].route] + at->timing->after[i].waypoint;
        if (!is_first(check, awaited) && !check->stops[awaited - 1].known) return false;
    }
    for (size_t i = 0; i < at->timing->after_count; i++) {
        size_t awaited =
            check->route_firsts[at->timing->after[i].route] + at->timing->after[i].waypoint;
        const size_t *theirs = is_first(check, awaited) ? nothing : check->stops[awaited - 1].known;
        if (!known) known = arena_copy(check->memory, before, robots, sizeof *known);
        for (size_t r = 0; r < robots; r++) {
            size_t reached = r == check->stops[awaited].robot ? awaited : theirs[r];
            if (reached > known[r]) known[r] = reached;
        }
    }
    at->known = known ? known : before;
    return true;
}

static void check_for_deadlock(checker *check) {
    size_t robots = check->request->fleet_size;
    size_t *next = arena_copy(check->memory, check->robot_firsts, robots, sizeof *next);
    for (bool moved = true; moved;) {
        moved = false;
        for (size_t r = 0; r < robots; r++)
            for (; next[r] < check->robot_firsts[r + 1] &&
                   leave_stop(check, next[r], check->robot_firsts);
                 next[r]++)
                moved = true;
    }
    for (size_t r = 0; r < robots; r++)
        if (next[r] < check->robot_firsts[r + 1])
            refuse(check, &check->stops[next[r]], "would wait for ever");
}

/* ---- The floor that it fills ---- */

static void add_body(const machine_body *body, point at, double yaw, point_list *corners) {
    for (size_t i = 0; i < body->corner_count; i++)
        PUSH(corners, out_of_axes((axes){at, direction_at(yaw)}, body->corners[i]));
}

static void add_turn(const machine_body *body, const printed_leg *turn, point_list *corners) {
    double radius = fabs(turn->length / turn->turn) + body->reach;
    int steps = (int)ceil(fabs(turn->turn) / lesser(POSE_TURN, sqrt(2 * WAYPOINT_STEP / radius)));
    for (int step = 0; step <= steps; step++) {
        double yaw = turn->yaw + turn->turn * step / steps;
        add_body(body, place_at_yaw(turn, yaw), yaw, corners);
    }
}

/* The body at poses so close that its corners move in straight lines from each to the next. */
static void trace(const checker *check, const stop *at, bool is_moving, point_list *corners) {
    const machine_body *body = &check->request->robot.body;
    const oarp_leg *here = at->waypoint;
    corners->count = 0;
    add_body(body, (point){here->x, here->y}, here->yaw, corners);
    if (!is_moving) return;
    printed_leg leg = read_leg(&check->request->robot, here + 1);
    double spin = remainder(leg.yaw - here->yaw, 2 * PI);
    if (fabs(spin) > HALF_SPIN) spin += copysign(2 * PI, spin);
    if (fabs(spin) >= LEAST_SPIN && !body_is_round(body))
        add_turn(body, &(printed_leg){leg.from, leg.from, here->yaw, spin, 0}, corners);
    if (leg.turn != 0)
        add_turn(body, &leg, corners);
    else
        add_body(body, leg.to, leg.yaw, corners);
}

/* The poses of a trace are its first figures, and the lines between them the rest. */
static figure figure_of(const point_list *trace, size_t size, size_t index, point *line) {
    size_t poses = trace->count / size;
    if (index < poses) return (figure){trace->items + index * size, size};
    line[0] = trace->items[index - poses];
    line[1] = trace->items[index - poses + size];
    return (figure){line, 2};
}

static box bounds_of_trace(const point_list *trace) {
    box bounds = empty_box();
    for (size_t i = 0; i < trace->count; i++) bounds = box_with(bounds, trace->items[i]);
    return bounds;
}

static bool traces_touch(const checker *check, double gap) {
    const point_list *one = &check->corners[0], *other = &check->corners[1];
    size_t size = check->request->robot.body.corner_count;
    box near = box_grown(bounds_of_trace(other), gap + NEGLIGIBLE);
    point lines[2][2];
    for (size_t i = 0; i < one->count / size + one->count - size; i++) {
        figure mine = figure_of(one, size, i, lines[0]);
        if (!boxes_meet(
                bounds_of_trace(&(point_list){.items = (point *)mine.corners, .count = mine.count}),
                near))
            continue;
        for (size_t k = 0; k < other->count / size + other->count - size; k++)
            if (figures_touch(mine, figure_of(other, size, k, lines[1]), gap)) return true;
    }
    return false;
}

/* ---- Meetings ---- */

/* A robot fills a leg from leaving its start until reaching its end. It may stand on a stop from
 * leaving the one before until reaching the one after. */
static bool comes_after(const checker *check, size_t later, bool is_moving, size_t earlier) {
    if (!is_moving && is_first(check, later)) return false;
    return check->stops[later - !is_moving].known[check->stops[earlier].robot] > earlier;
}

static bool has_use(const stop *at, bool is_moving) {
    return is_moving ? !at->ends_route : !at->takes_no_room;
}

static void check_pair(checker *check, size_t one, size_t other) {
    for (int uses = 0; uses < 4; uses++) {
        bool one_moves = uses & 1, other_moves = uses & 2;
        if (!has_use(&check->stops[one], one_moves) ||
            !has_use(&check->stops[other], other_moves) ||
            comes_after(check, one, one_moves, other) ||
            comes_after(check, other, other_moves, one))
            continue;
        trace(check, &check->stops[one], one_moves, &check->corners[0]);
        trace(check, &check->stops[other], other_moves, &check->corners[1]);
        if (traces_touch(check, check->gap))
            refuse(check, &check->stops[one], "could meet another");
    }
}

/* Against the later robots' stops under a node, which are those from `first` on. */
static void check_against(checker *check, size_t index, size_t node, size_t first,
                          size_t count) { // NOLINT(misc-no-recursion)
    const stop *at = &check->stops[index];
    if (first + count <= check->robot_firsts[at->robot + 1] ||
        !boxes_meet(check->boxes[node], check->boxes[check->leaves + index]))
        return;
    if (count == 1) {
        check_pair(check, index, first);
        return;
    }
    check_against(check, index, 2 * node, first, count / 2);
    check_against(check, index, 2 * node + 1, first + count / 2, count / 2);
}

static void build_boxes(checker *check) {
    for (check->leaves = 1; check->leaves < check->count;) check->leaves *= 2;
    check->boxes = NEW(check->memory, box, 2 * check->leaves);
    for (size_t node = 0; node < 2 * check->leaves; node++) check->boxes[node] = empty_box();
    for (size_t i = 0; i < check->count; i++) {
        trace(check, &check->stops[i], !check->stops[i].ends_route, &check->corners[0]);
        box bounds = box_grown(bounds_of_trace(&check->corners[0]), check->gap / 2 + NEGLIGIBLE);
        for (size_t node = check->leaves + i; node > 0; node /= 2)
            check->boxes[node] = box_with(box_with(check->boxes[node], bounds.low), bounds.high);
    }
}

/* ---- Places that robots share ---- */

typedef struct {
    size_t robot;
    pose at;
} parking;

static bool places_overlap(checker *check, const parking *one, const parking *other) {
    for (int i = 0; i < 2; i++) {
        pose at = i ? other->at : one->at;
        check->corners[i].count = 0;
        if (isnan(at.heading))
            PUSH(&check->corners[i], at.at);
        else
            add_body(&check->request->robot.body, at.at, at.heading, &check->corners[i]);
    }
    return figures_touch((figure){check->corners[0].items, check->corners[0].count},
                         (figure){check->corners[1].items, check->corners[1].count},
                         check->gap + SHORTEST_LEG);
}

static void find_shared_places(checker *check, const oarp_plan *plan) {
    LIST(parking) places = {.memory = check->memory};
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++)
        PUSH(&places, (parking){trip->robot,
                                {{trip->waypoints->x, trip->waypoints->y}, trip->waypoints->yaw}});
    for (size_t r = 0; r < check->request->fleet_size; r++) {
        const fleet_robot *robot = &check->request->fleet[r];
        if (robot->has_dock) PUSH(&places, (parking){r, {robot->dock, robot->dock_yaw}});
        if (robot->end == END_AT_POINT)
            PUSH(&places, (parking){r, {robot->end_point, robot->end_yaw}});
    }
    for (const parking *one = places.items; one < places.items + places.count; one++) {
        bool is_shared = false;
        for (const parking *other = places.items; !is_shared && other < places.items + places.count;
             other++)
            is_shared = other->robot != one->robot && places_overlap(check, one, other);
        for (size_t end = 0; is_shared && end < 2 * plan->route_count; end++) {
            stop *at = &check->stops[check->route_firsts[(end + 1) / 2] - end % 2];
            at->takes_no_room |=
                distance((point){at->waypoint->x, at->waypoint->y}, one->at.at) <= SHORTEST_LEG;
        }
    }
}

static void list_stops(checker *check, const oarp_plan *plan) {
    check->route_firsts = NEW(check->memory, size_t, plan->route_count + 1);
    check->robot_firsts = NEW(check->memory, size_t, check->request->fleet_size + 1);
    LIST(stop) stops = {.memory = check->memory};
    RESERVE(&stops, plan->route_count);
    for (size_t r = 0; r < plan->route_count; r++) {
        const oarp_route *trip = &plan->routes[r];
        for (size_t w = 0; w < trip->waypoint_count; w++)
            PUSH(&stops, (stop){&trip->waypoints[w], &plan->timings[r][w], trip->robot,
                                .ends_route = w + 1 == trip->waypoint_count});
        check->route_firsts[r + 1] = check->robot_firsts[trip->robot + 1] = stops.count;
    }
    check->stops = stops.items;
    check->count = stops.count;
}

void check_order(arena *memory, const plan_request *request, const oarp_plan *plan) {
    if (request->fleet_size == 1) return;
    arena *scratch = arena_open(memory);
    checker check = {
        scratch, request,
        greater(2 * request->robot.body.clearance + request->separation - TOLERANCE, 0),
        .corners = {{.memory = scratch}, {.memory = scratch}}};
    list_stops(&check, plan);
    check_for_deadlock(&check);
    find_shared_places(&check, plan);
    build_boxes(&check);
    for (size_t i = 0; i < check.count; i++) {
        check_cancelled(scratch);
        check_against(&check, i, 1, 0, check.leaves);
    }
    arena_close(scratch);
}
