#include "core/schedule/waypoints.h"

#include "core/machine/drive.h"

typedef struct {
    const floor_model *floor;
    const speed_map *limits;
    corner_list legs; /* in the map's axes */
} printer;

point rounded_to_print(point at) {
    const double per_metre = round(1 / WAYPOINT_STEP);
    return (point){round(at.x * per_metre) / per_metre, round(at.y * per_metre) / per_metre};
}

/* A leg too short to print is left out, so no time may be counted for a spin onto it. */
static bool is_idle_twitch(const corner_list *legs, const corner *end) {
    if (legs->count < 2 || end->curvature != 0 ||
        distance(LAST(legs).at, end->at) >= 1.5 * WAYPOINT_STEP)
        return false;
    point facing = scaled(direction_to(LAST(legs).at, end->at), end->reverse ? -1 : 1);
    return dot(facing, shape_to(&LAST(legs)).last_facing) < cos(LEAST_TURN);
}

/* A robot whose heading follows from the printed legs is timed on them as they are rounded. */
static void add_leg(printer *out, corner end) {

    end.at = out_of_axes(out->floor->frame, end.at);
    if (out->floor->traits.heading_is_implied) {
        end.at = rounded_to_print(end.at);
        if (out->legs.count > 0 && distance(LAST(&out->legs).at, end.at) < 1.5 * WAYPOINT_STEP)
            return;
    }
    if (!is_idle_twitch(&out->legs, &end)) append_corner(&out->legs, end);
}

static double lowest_limit(const printer *out, const leg_shape *leg, interval metres) {
    double lowest = INFINITY;
    while (metres.from < metres.to - WAYPOINT_STEP) {
        limited_part part = limited_part_from(out->limits, leg, metres.from);
        lowest = lesser(lowest, part.max_speed);
        metres.from = part.to;
    }
    return lowest;
}

/* A part that would be very short takes in some of the next, and both have the lower limit. A
 * docking leg stays whole. */
static void add_limited_parts(printer *out, point from, corner end) {
    leg_shape leg = shape_between(from, end.at, end.curvature, end.reverse);
    double done = 0, limit = limited_part_from(out->limits, &leg, 0).max_speed;
    while (done < leg.length) {
        double to = limited_part_from(out->limits, &leg, done).to;
        if (leg.length - done < 2 * SHORTEST_PART ||
            (end.kind == LEG_DOCK && leg.length <= longest_docking_leg(out->floor) + SHORTEST_LEG))
            to = leg.length;
        if (to < leg.length) to = clamp(to, done + SHORTEST_PART, leg.length - SHORTEST_PART);
        double next =
            lesser(lowest_limit(out, &leg, (interval){done, to}), done > 0 ? INFINITY : limit);
        corner cut = end;
        cut.max_speed = limit;
        if (done > 0 && next != limit) {
            cut.at = shape_part(&leg, 0, done / leg.length).to;
            add_leg(out, cut);
        }
        limit = next;
        done = to;
    }
    end.max_speed = limit;
    add_leg(out, end);
}

/* No arc is printed that is over a quarter turn. */
static void add_legs(printer *out, const corner_list *corners) {
    add_leg(out, (corner){.at = corners->items[0].at});
    for (const corner *end = corners->items + 1; end < corners->items + corners->count; end++) {
        leg_shape whole = shape_to(end);
        corner half = *end;
        half.at = shape_part(&whole, 0, 0.5).to;
        bool is_halved = fabs(whole.turn) > PI / 2 + LEAST_TURN / 16;
        if (is_halved) add_limited_parts(out, whole.from, half);
        add_limited_parts(out, is_halved ? half.at : whole.from, *end);
    }
}

static oarp_leg waypoint_at(const corner *end, double time) {
    point at = rounded_to_print(end->at);
    bool covers = leg_sweeps(end->kind) && !end->reverse;
    return (oarp_leg){at.x,
                      at.y,
                      heading_of(shape_to(end).last_facing),
                      time,
                      covers ? OARP_COVER : OARP_TRANSIT,
                      end->curvature + 0.0, /* which turns -0 into 0 */
                      end->reverse,
                      covers && end->kind == LEG_EDGE,
                      end->zone};
}

/* As a reader of the waypoints counts them: rounding may tip a kink to either side of a spin. */
static size_t stops_as_printed(const oarp_leg *first, const oarp_leg *last) {
    size_t stops = 0;
    for (const oarp_leg *end = first + 2; end <= last; end++) {
        leg_shape shape = printed_shape(end);
        stops += end->reverse != end[-1].reverse ||
                 fabs(remainder(end->yaw - shape.turn - end[-1].yaw, 2 * PI)) >= LEAST_TURN;
    }
    return stops;
}

/* `yaw_before` is the one in which the robot's last trip ended, in the map's axes, or NAN. */
static oarp_route print_route(arena *memory, const plan_problem *problem, const route *trip,
                              double yaw_before, oarp_timing **timings) {
    const floor_model *floor = problem->floor;
    machine robot = problem->robots.items[trip->robot].robot;
    printer out = {floor, robot.limits, .legs.memory = memory};
    add_legs(&out, &trip->corners);
    robot.limits = NULL; /* the legs have them now */
    const corner *legs = out.legs.items;
    double yaw = isnan(trip->yaw) ? yaw_before
                                  : remainder(trip->yaw + heading_of(floor->frame.axis), 2 * PI);
    double *times = NEW(memory, double, out.legs.count);
    drive whole = drive_corners(&robot, yaw, legs, out.legs.count, times);
    if (isnan(yaw)) yaw = out.legs.count > 1 ? heading_of(shape_to(legs + 1).facing) : 0;

    oarp_leg *waypoints = NEW(memory, oarp_leg, out.legs.count), *last = waypoints;
    point start = rounded_to_print(legs->at);
    *last = (oarp_leg){.x = start.x, .y = start.y, .yaw = yaw, .action = OARP_START};
    *timings = NEW(memory, oarp_timing, out.legs.count);
    (*timings)->max_speed = INFINITY;
    for (size_t i = 1; i < out.legs.count; i++) {
        oarp_leg next = waypoint_at(&legs[i], times[i]);
        if (distance(waypoint_place(last), waypoint_place(&next)) < 1.5 * WAYPOINT_STEP) continue;
        *++last = next;
        (*timings)[last - waypoints].max_speed = legs[i].max_speed;
    }
    return (oarp_route){.robot = trip->robot,
                        .duration = whole.seconds,
                        .length = whole.length,
                        .turns = stops_as_printed(waypoints, last),
                        .waypoints = waypoints,
                        .waypoint_count = (size_t)(last - waypoints) + 1};
}

printed_routes print_routes(arena *memory, const plan_problem *problem, const route_list *routes) {
    printed_routes printed = {NEW(memory, oarp_route, routes->count),
                              NEW(memory, oarp_timing *, routes->count),
                              .route_count = routes->count};
    for (size_t r = 0; r < routes->count; r++) {
        const route *trip = &routes->items[r];
        const oarp_route *before =
            r > 0 && trip->robot == trip[-1].robot ? &printed.routes[r - 1] : NULL;
        /* A robot that was given no yaw, and has only charged so far, stands as it will set out. */
        bool has_yaw = before && (before->waypoint_count > 1 || !isnan(trip[-1].yaw));
        double yaw = has_yaw ? before->waypoints[before->waypoint_count - 1].yaw : NAN;
        printed.routes[r] = print_route(memory, problem, trip, yaw, &printed.timings[r]);
        printed.routes[r].trip = before ? before->trip + 1 : 0;
        if (before && !has_yaw)
            ((oarp_leg *)before->waypoints)->yaw = printed.routes[r].waypoints->yaw;
    }
    return printed;
}

double printed_work(const oarp_route *trip, size_t waypoint) {
    double metres = 0;
    for (const oarp_leg *end = trip->waypoints + 1; end <= trip->waypoints + waypoint; end++)
        if (end->action == OARP_COVER) metres += printed_shape(end).length;
    return metres;
}
