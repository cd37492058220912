#include "core/fleet/trips.h"

#include "core/machine/drive.h"

enum { CUT_STEPS = 7 };

/* One robot at work. */
typedef struct {
    const split_terms *terms;
    const robot_state *robot;
    const robot_searches *spread;
    leg_list *pending; /* the next leg is the last */
    leg_list *passed_over;

    corner_list corners; /* of the trip under way */
    number_list times;   /* an upper bound on the time to each corner */
    const place *origin;
    size_t undocked; /* the corners up to its gate */
    double yaw;      /* at the last corner */
    double tank;     /* the metres that this trip may work */
    bool ran_dry;    /* before it ran out of time */
    LIST(struct mark) marks;
} driver;

/* The trip as it was after a leg was taken. */
struct mark {
    work_leg leg;
    size_t corners;
    double work; /* the metres with the tool on */
};

/* Where a trip leads when its work is done. */
typedef struct {
    pose_router *router; /* NULL for nowhere */
    const place *place;
} home;

/* A margin, as switching the tool adds waypoints, and times are printed rounded. */
static const double SPARE_SECONDS = 0.05;

static double with_margin(double battery) { return battery - SPARE_SECONDS; }

static void time_new_corners(driver *at_work) {
    while (at_work->times.count < at_work->corners.count) {
        double seconds = LAST(&at_work->times) +
                         last_leg_bound(&at_work->robot->robot, at_work->yaw,
                                        at_work->corners.items, at_work->times.count + 1);
        PUSH(&at_work->times, seconds);
    }
}

static void go_back_to(driver *at_work, size_t corners) {
    at_work->corners.count = at_work->times.count = corners;
}

static double trip_time(const driver *at_work) { return LAST(&at_work->times); }

static double trip_work(const driver *at_work) {
    return at_work->marks.count ? LAST(&at_work->marks).work : 0;
}

/* A search puts about half of the way from the dock and back to work, which takes water too. */
static bool is_dry(const driver *at_work) {
    static const double FOR_ROUNDING = 1e-4, LEAST_SPARED = 0.03,
                        MOST_SPARED = 0.4; /* of the tank */
    double away =
        distance(at_work->origin->at, LAST(&at_work->corners).at) / (at_work->tank + NEGLIGIBLE);
    double spared =
        at_work->terms->spares_water ? lesser(LEAST_SPARED + away, MOST_SPARED) : FOR_ROUNDING;
    return trip_work(at_work) > at_work->tank * (1 - spared);
}

/* A robot that does not know how it will stand in its dock reserves time for a half turn. */
static void begin_trip(driver *at_work, const place *from, double yaw, bool follows_a_trip) {
    go_back_to(at_work, 0);
    at_work->marks.count = 0;
    at_work->origin = from;
    at_work->yaw = yaw;
    leave_place(&at_work->corners, from);
    at_work->undocked = at_work->corners.count;
    PUSH(&at_work->times, follows_a_trip && isnan(yaw) ? PI / at_work->robot->robot.turn_rate : 0);
    time_new_corners(at_work);
}

/* `spread`, unless NULL, is a search from one end of the path. */
static bool drive_to(driver *at_work, pose_router *spread, pose to) {
    pose here = pose_after(&at_work->corners, at_work->origin->out.clear.heading);
    if (!append_path(at_work->terms->router, (connection){here, to, INFINITY, true, spread},
                     &at_work->corners))
        return false;
    time_new_corners(at_work);
    return true;
}

static bool drive_home(driver *at_work, home to) {
    if (!to.router) return true;
    if (!drive_to(at_work, to.router, to.place->in.clear)) return false;
    enter_place(&at_work->corners, to.place);
    time_new_corners(at_work);
    return true;
}

static double time_with_return(driver *at_work, home to) {
    size_t corners = at_work->corners.count;
    double seconds = drive_home(at_work, to) ? trip_time(at_work) : INFINITY;
    go_back_to(at_work, corners);
    return seconds;
}

/* `from` is the search spread from the trip's start. */
static bool take(driver *at_work, pose_router *from, work_leg leg) {
    leg_shape shape = work_shape(&leg);
    if (!drive_to(at_work, at_work->marks.count ? NULL : from, first_pose(&shape))) return false;
    append_corner(&at_work->corners, leg.end);
    time_new_corners(at_work);
    double work = trip_work(at_work) + (leg.end.kind == LEG_TRANSIT ? 0 : shape.length);
    PUSH(&at_work->marks, (struct mark){leg, at_work->corners.count, work});
    return true;
}

static void give_back(driver *at_work) {
    PUSH(at_work->pending, LAST(&at_work->marks).leg);
    at_work->marks.count--;
    go_back_to(at_work, at_work->marks.count ? LAST(&at_work->marks).corners : at_work->undocked);
}

/* Passes over what is in other regions, and drops transits that lead from nothing. */
static bool has_next_leg(driver *at_work) {
    leg_list *pending = at_work->pending;
    for (; pending->count > 0; pending->count--) {
        const work_leg *next = &LAST(pending);
        bool follows = at_work->marks.count > 0 &&
                       distance(LAST(&at_work->corners).at, next->from) <= TOUCHING;
        if (next->region != at_work->robot->region)
            PUSH(at_work->passed_over, *next);
        else if (!leg_is_loose(next) || follows)
            return true;
    }
    return false;
}

/* The transits that led home from the end of the tour are no work. */
static bool has_work_left(const driver *at_work) {
    const leg_list *pending = at_work->pending;
    for (size_t i = pending->count; i-- > 0;)
        if (pending->items[i].end.kind != LEG_TRANSIT &&
            pending->items[i].region == at_work->robot->region)
            return true;
    return false;
}

static bool can_begin_with(pose_router *router, const work_leg *leg) {
    leg_shape shape = work_shape(leg);
    return !router->roads->poses || pose_is_routable(router, first_pose(&shape), ARRIVING);
}

/* Whether a later trip could take the work up at this leg. A long body cannot, hard by a wall. */
static bool can_break_off_before(const driver *at_work, const work_leg *next) {
    return leg_is_loose(next) || can_begin_with(at_work->terms->router, next);
}

static bool can_break_off(const driver *at_work) {
    return at_work->pending->count == 0 || can_break_off_before(at_work, &LAST(at_work->pending));
}

/* Takes as much of the next leg as fits, if that is a tool's length or more. */
static void take_part(driver *at_work, pose_router *from, home to, double budget) {
    if (!has_next_leg(at_work) || LAST(at_work->pending).end.kind == LEG_TRANSIT) return;
    work_leg leg = LAST(at_work->pending);
    double least = at_work->robot->robot.tool.width / chord_length(&leg);
    double fits = 0, too_much = 1;
    for (int step = 0; step < CUT_STEPS && least < 0.5; step++) {
        double share = step == 0 ? least : (fits + too_much) / 2;
        if (!take(at_work, from, leg_part(leg, 0, share))) return;
        *(!is_dry(at_work) && time_with_return(at_work, to) <= budget ? &fits : &too_much) = share;
        give_back(at_work);
        at_work->pending->count--;
        if (fits == 0) return;
    }
    work_leg rest = leg_part(leg, fits, 1);
    if (fits > 0 && can_begin_with(at_work->terms->router, &rest) &&
        take(at_work, from, leg_part(leg, 0, fits)))
        LAST(at_work->pending) = rest;
}

/* Takes the most work after which the path home still fits the budget. */
static void fill_trip(driver *at_work, pose_router *from, home to, double budget) {
    while (trip_time(at_work) <= budget && !is_dry(at_work) && has_next_leg(at_work)) {
        work_leg leg = at_work->pending->items[--at_work->pending->count];
        if (!take(at_work, from, leg)) PUSH(at_work->passed_over, leg);
    }
    at_work->ran_dry = is_dry(at_work) && trip_time(at_work) <= budget;
    while (at_work->marks.count > 0 &&
           (leg_is_loose(&LAST(&at_work->marks).leg) || trip_time(at_work) > budget ||
            is_dry(at_work) || !can_break_off(at_work) || time_with_return(at_work, to) > budget))
        give_back(at_work);
    take_part(at_work, from, to, budget);
}

static bool can_end_after(const driver *at_work, size_t corners, home dock, double budget) {
    arena *scratch = arena_open(at_work->corners.memory);
    driver shorter = *at_work;
    shorter.corners =
        (corner_list){scratch, arena_copy(scratch, at_work->corners.items, corners, sizeof(corner)),
                      corners, corners};
    shorter.times =
        (number_list){scratch, arena_copy(scratch, at_work->times.items, corners, sizeof(double)),
                      corners, corners};
    bool fits = time_with_return(&shorter, dock) <= budget;
    arena_close(scratch);
    return fits;
}

/* Ends the trip sooner if the dock is nearer from there. */
static void end_near_dock(driver *at_work, home dock, double budget) {
    size_t corners = at_work->corners.count, count = at_work->marks.count, best = count;
    double shortest = INFINITY,
           earliest = trip_time(at_work) -
                      at_work->terms->early * (at_work->ran_dry ? trip_time(at_work) : budget);
    for (size_t marks = count; marks > 0; marks--) {
        const struct mark *last = &at_work->marks.items[marks - 1];
        double worked = at_work->times.items[last->corners - 1];
        if (worked < earliest) break;
        point at = at_work->corners.items[last->corners - 1].at;
        if (leg_is_loose(&last->leg) ||
            distance(at, dock.place->in.clear.at) >= shortest * at_work->robot->robot.max_speed ||
            !transit_from_source(dock.router, at))
            continue;
        double seconds_home = transit_time(&at_work->robot->robot, dock.router->corners.items,
                                           dock.router->corners.count, NAN, NAN);
        if (seconds_home >= shortest ||
            (marks < count && (!can_break_off_before(at_work, &last[1].leg) ||
                               !can_end_after(at_work, last->corners, dock, budget))))
            continue;
        shortest = seconds_home;
        best = marks;
    }
    go_back_to(at_work, corners);
    while (at_work->marks.count > best) give_back(at_work);
}

/* No full battery reaches the start of the next leg, but one may reach a later part of it. */
static void pass_over_start(driver *at_work) {
    work_leg leg = LAST(at_work->pending);
    double length = chord_length(&leg), tool = at_work->robot->robot.tool.width;
    double share = greater(tool / length, 0.125);
    PUSH(at_work->passed_over, leg_part(leg, 0, share < 0.5 ? share : 1));
    if (share < 0.5)
        LAST(at_work->pending) = leg_part(leg, share, 1);
    else
        at_work->pending->count--;
}

/* A robot may be at its end already, but face another way than was asked. */
static bool must_turn(const driver *at_work, home to) {
    const robot_state *robot = at_work->robot;
    return to.place == &robot->end && robot->has_end_yaw &&
           angle_between(at_work->yaw, robot->end.in.clear.heading) > LEAST_TURN;
}

static double finish_trip(driver *at_work, home to, double battery, route_list *routes) {
    if (at_work->marks.count == 0 && !must_turn(at_work, to) &&
        (!to.router || distance(at_work->corners.items[0].at, to.place->at) == 0))
        go_back_to(at_work, 1);
    else if (!drive_home(at_work, to))
        fail(routes->memory, OARP_END_BLOCKED, NO_FACTS,
             "a robot has no way to its dock or its end; move that into the open");
    route trip = route_create(routes->memory);
    trip.robot = (size_t)(at_work->robot - at_work->terms->robots->items);
    trip.yaw = at_work->yaw;
    trip.free_end = !to.router;
    trip.work_limit = at_work->tank;
    trip.time_limit = greater(with_margin(battery), trip_time(at_work)) - at_work->times.items[0];
    for (size_t i = 0; i < at_work->corners.count; i++)
        PUSH(&trip.corners, at_work->corners.items[i]);
    /* A robot that is eating into its reserve only goes home, and no search may give it work. */
    for (size_t i = 1; trip_time(at_work) > battery && i < trip.corners.count; i++)
        trip.corners.items[i].kind = LEG_DOCK;
    PUSH(routes, trip);
    return trip_time(at_work);
}

static void drive_robot(driver *at_work, route_list *routes) {
    const robot_state *robot = at_work->robot;
    home dock = {at_work->spread->dock, &robot->dock}, end = {at_work->spread->end, &robot->end};
    double driven = robot->other_work, battery = robot->battery_left;
    size_t stays = 0;
    bool has_moved = false;
    at_work->tank = robot->tank_left;
    for (;;) {
        check_cancelled(routes->memory);
        pose_router *from = has_moved ? dock.router : at_work->spread->start;
        begin_trip(at_work, has_moved ? &robot->dock : &robot->start,
                   has_moved ? yaw_at_dock(robot) : robot->start.yaw, has_moved);
        bool charged = battery == robot->battery_time && at_work->tank == robot->tank &&
                       (stays > 0 || distance(robot->start.at, robot->dock.at) == 0);
        double time_left = driving_within(robot, at_work->terms->deadline, stays) - driven;
        double budget = lesser(lesser(with_margin(battery), time_left), NO_PATH);
        fill_trip(at_work, from, end, budget);
        bool is_last = (time_left <= battery && !at_work->ran_dry) || !has_work_left(at_work);
        bool can_end = at_work->marks.count > 0 || time_with_return(at_work, end) <= battery;
        if (is_last && (can_end || charged)) break;
        if (end.router != dock.router) {
            while (at_work->marks.count > 0) give_back(at_work);
            fill_trip(at_work, from, dock, budget);
        }
        if (at_work->marks.count == 0 && charged) {
            if (has_next_leg(at_work)) pass_over_start(at_work);
            continue;
        }
        end_near_dock(at_work, dock, budget);
        /* A trip of no length tells the robot to charge before it sets out. */
        driven += finish_trip(at_work, dock, battery, routes);
        has_moved |= at_work->corners.count > 1;
        stays++;
        battery = robot->battery_time;
        at_work->tank = robot->tank;
    }
    bool is_home =
        !end.router || (distance(robot->dock.at, robot->end.at) == 0 && !must_turn(at_work, end));
    if (at_work->marks.count > 0 || stays == 0 || !is_home)
        finish_trip(at_work, end, battery, routes);
}

static driver driver_create(arena *memory, const split_terms *terms, size_t robot) {
    return (driver){.terms = terms,
                    .robot = &terms->robots->items[robot],
                    .spread = &terms->searches[robot],
                    .tank = INFINITY,
                    .corners.memory = memory,
                    .times.memory = memory,
                    .marks.memory = memory};
}

work_split cut_trips(arena *memory, const split_terms *terms, const leg_list *legs) {
    work_split result = {{.memory = memory}, 0};
    arena *scratch = arena_open(memory);
    leg_list pending = {.memory = scratch}, passed_over = {.memory = scratch};
    for (size_t i = legs->count; i-- > 0;) PUSH(&pending, legs->items[i]);
    for (size_t turn = 0; turn < terms->turns; turn++) {
        driver at_work = driver_create(scratch, terms, terms->order[turn]);
        at_work.pending = &pending;
        at_work.passed_over = &passed_over;
        drive_robot(&at_work, &result.routes);
        while (passed_over.count > 0) PUSH(&pending, passed_over.items[--passed_over.count]);
    }
    result.left_over = swept_length(&pending);
    arena_close(scratch);
    return result;
}

double shortest_trip(arena *memory, const split_terms *terms, size_t robot, work_leg leg) {
    driver at_work = driver_create(memory, terms, robot);
    const robot_state *state = at_work.robot;
    double least = state->robot.tool.width / chord_length(&leg);
    begin_trip(&at_work, &state->dock, yaw_at_dock(state), true);
    if (leg.region != state->region ||
        !take(&at_work, at_work.spread->dock, leg_part(leg, 0, least < 0.5 ? least : 1)))
        return INFINITY;
    return time_with_return(&at_work, (home){at_work.spread->dock, &state->dock}) +
           2 * SPARE_SECONDS;
}

double swept_length(const leg_list *legs) {
    double length = 0;
    for (size_t i = 0; i < legs->count; i++)
        if (legs->items[i].end.kind != LEG_TRANSIT) length += work_shape(&legs->items[i]).length;
    return length;
}

/* A search may have moved the ends of the work to where only its own transits lead. */
static void bind_transits(pose_router *router, work_leg *legs, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (leg_is_loose(&legs[i - 1]) || !leg_is_loose(&legs[i])) continue;
        leg_shape shape = work_shape(&legs[i - 1]);
        legs[i].is_bound = !pose_is_routable(router, last_pose(&shape), LEAVING);
    }
    for (size_t i = count; i-- > 1;)
        if (leg_is_loose(&legs[i - 1]) && !leg_is_loose(&legs[i]))
            legs[i - 1].is_bound = !can_begin_with(router, &legs[i]);
}

leg_list legs_of(arena *memory, pose_router *router, const fleet *robots, const route_list *tours) {
    leg_list legs = {.memory = memory};
    for (const route *tour = tours->items; tour < tours->items + tours->count; tour++) {
        size_t first = legs.count;
        for (size_t i = 1; i < tour->corners.count; i++) {
            const corner *end = &tour->corners.items[i];
            if (end->kind != LEG_DOCK)
                PUSH(&legs, (work_leg){end[-1].at, *end, robots->items[tour->robot].region, false});
        }
        if (router->roads->poses && legs.count > first)
            bind_transits(router, legs.items + first, legs.count - first);
    }
    return legs;
}
