#include "core/report/waypoints.h"

#include "core/machine/motion.h"

/* Metres. A shorter part of a leg could, once rounded, bend it by enough to count as a turn. */
static const double SHORTEST_PART = 0.1;
/* Outside `area`, the tool is switched off for no less than this many of its widths. */
static const double SHORTEST_IDLING = 2;

typedef struct {
    const floor_model *floor;
    LIST(oarp_waypoint) waypoints;
    interval_list workable, idle;
} printer;

static point place_of(const oarp_waypoint *waypoint) { return (point){waypoint->x, waypoint->y}; }

static void add_waypoint(printer *out, point at, oarp_action action) {
    const double per_metre = round(1 / WAYPOINT_STEP);
    at = out_of_axes(out->floor->frame, at);
    at = (point){round(at.x * per_metre) / per_metre, round(at.y * per_metre) / per_metre};
    if (out->waypoints.count > 0 &&
        distance(place_of(&LAST(&out->waypoints)), at) < 1.5 * WAYPOINT_STEP)
        return;
    PUSH(&out->waypoints, (oarp_waypoint){.x = at.x, .y = at.y, .action = action});
}

/* The tool goes off a little early, and on a little late, rather than leave a very short part. */
static void add_pass(printer *out, segment leg) {
    if (!out->floor->has_tool_off) {
        add_waypoint(out, leg.to, OARP_COVER);
        return;
    }
    floor_workable_parts(out->floor, leg, &out->workable);
    double length = distance(leg.from, leg.to), done = 0;
    for (size_t i = 0; i < out->workable.count; i++) {
        interval part = out->workable.items[i];
        if (part.from > 0) part.from = greater(part.from, done + SHORTEST_PART);
        if (part.to < length) part.to = lesser(part.to, length - SHORTEST_PART);
        if (part.to - part.from < lesser(SHORTEST_PART, length)) continue;
        add_waypoint(out, between(leg.from, leg.to, part.from / length), OARP_TRANSIT);
        add_waypoint(out, between(leg.from, leg.to, part.to / length), OARP_COVER);
        done = part.to;
    }
    add_waypoint(out, leg.to, OARP_TRANSIT);
}

/* A pass may also be the way to or from `area`, and the tool is off for that part. */
static void add_pass_within_area(printer *out, segment leg) {
    if (out->floor->has_area) floor_idle_parts(out->floor, leg, &out->idle);
    double length = distance(leg.from, leg.to);
    double shortest = greater(SHORTEST_IDLING * out->floor->robot.tool.width, SHORTEST_PART);
    segment rest = leg;
    for (size_t i = 0; i < out->idle.count; i++) {
        interval part = out->idle.items[i];
        bool from_start = part.from <= 0, to_end = part.to >= length;
        if (!from_start) part.from += SHORTEST_PART;
        if (!to_end) part.to -= SHORTEST_PART;
        if (part.to - part.from < shortest) continue;
        if (!from_start)
            add_pass(out, (segment){rest.from, between(leg.from, leg.to, part.from / length)});
        rest.from = to_end ? leg.to : between(leg.from, leg.to, part.to / length);
        add_waypoint(out, rest.from, OARP_TRANSIT);
        if (to_end) return;
    }
    add_pass(out, rest);
}

/* Within a straight run the robot does not stop, so its times are known only at the run's end. */
static void time_run(const machine *robot, const odometer *meter, oarp_waypoint *first,
                     const oarp_waypoint *end) {
    double driven = 0;
    for (oarp_waypoint *next = first; next < end; next++) {
        driven += distance(place_of(next - 1), place_of(next));
        next->time = meter->run_start + time_into_run(robot, meter->run_length, driven);
    }
}

static odometer time_waypoints(const machine *robot, double yaw, oarp_waypoint *waypoints,
                               size_t count) {
    odometer meter = odometer_start(robot, yaw);
    oarp_waypoint *run = waypoints + 1;
    for (oarp_waypoint *next = waypoints + 1; next < waypoints + count; next++) {
        odometer before = meter;
        next->yaw = atan2(next->y - next[-1].y, next->x - next[-1].x);
        if (!odometer_drive(&meter, place_of(next - 1), place_of(next))) continue;
        time_run(robot, &before, run, next);
        run = next;
    }
    time_run(robot, &meter, run, waypoints + count);
    if (isnan(yaw)) yaw = count > 1 ? waypoints[1].yaw : 0;
    waypoints[0].yaw = yaw;
    return meter;
}

oarp_route print_route(arena *output, arena *scratch, const floor_model *floor,
                       const machine *robot, const route *own) {
    printer out = {floor, {.memory = output}, {.memory = scratch}, {.memory = scratch}};
    const corner *corners = own->corners.items;
    add_waypoint(&out, corners[0].at, OARP_START);
    for (size_t i = 1; i < own->corners.count; i++) {
        if (corners[i].kind == LEG_PASS || corners[i].kind == LEG_EDGE)
            add_pass_within_area(&out, (segment){corners[i - 1].at, corners[i].at});
        else
            add_waypoint(&out, corners[i].at, OARP_TRANSIT);
    }
    double yaw = remainder(own->yaw + atan2(floor->frame.axis.y, floor->frame.axis.x), 2 * PI);
    odometer meter = time_waypoints(robot, yaw, out.waypoints.items, out.waypoints.count);
    return (oarp_route){.robot = own->robot,
                        .duration = odometer_time(&meter),
                        .length = meter.length,
                        .turns = meter.turns,
                        .waypoints = out.waypoints.items,
                        .waypoint_count = out.waypoints.count};
}
