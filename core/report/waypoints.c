#include "core/report/waypoints.h"

#include "core/coverage/idling.h"
#include "core/floor/fit.h"
#include "core/machine/drive.h"

typedef struct {
    const floor_model *floor;
    corner_list legs; /* in the map's axes; the tool is on along all of each, or none */
    interval_list workable;
    zone_mark zone; /* of the leg under way */
} printer;

static point rounded(point at) {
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
    end.zone = leg_sweeps(end.kind) ? out->zone : (zone_mark){0};
    end.at = out_of_axes(out->floor->frame, end.at);
    if (out->floor->traits.heading_is_implied) {
        end.at = rounded(end.at);
        if (out->legs.count > 0 && distance(LAST(&out->legs).at, end.at) < 1.5 * WAYPOINT_STEP)
            return;
    }
    if (!is_idle_twitch(&out->legs, &end)) append_corner(&out->legs, end);
}

static void add_line(printer *out, point to, leg_kind kind) {
    add_leg(out, (corner){.at = to, .kind = kind});
}

/* The tool goes off a little early, and on a little late, rather than leave a very short part. */
static void add_pass(printer *out, segment leg, leg_kind kind) {
    if (!out->floor->has_tool_off) {
        add_line(out, leg.to, kind);
        return;
    }
    floor_workable_parts(out->floor, leg, &out->workable);
    double length = distance(leg.from, leg.to), done = 0;
    for (size_t i = 0; i < out->workable.count; i++) {
        interval part = out->workable.items[i];
        if (part.from > 0) part.from = greater(part.from, done + SHORTEST_PART);
        if (part.to < length) part.to = lesser(part.to, length - SHORTEST_PART);
        if (part.to - part.from < lesser(SHORTEST_PART, length)) continue;
        add_line(out, between(leg.from, leg.to, part.from / length), LEG_TRANSIT);
        add_line(out, between(leg.from, leg.to, part.to / length), kind);
        done = part.to;
    }
    add_line(out, leg.to, LEG_TRANSIT);
}

/* No arc is printed that is over a quarter turn. */
static void add_arc(printer *out, const corner *end) {
    leg_shape whole = shape_to(end);
    leg_kind kind = arc_is_workable(out->floor, &whole) ? end->kind : LEG_TRANSIT;
    if (fabs(whole.turn) > PI / 2 + LEAST_TURN / 16) {
        leg_shape half = shape_part(&whole, 0, 0.5);
        add_leg(out, corner_after(&half, kind));
    }
    add_leg(out, corner_after(&whole, kind));
}

static void add_legs(printer *out, const corner_list *corners) {
    add_line(out, corners->items[0].at, LEG_TRANSIT);
    for (const corner *end = corners->items + 1; end < corners->items + corners->count; end++) {
        out->zone = end->zone;
        if (end->curvature != 0)
            add_arc(out, end);
        else if (leg_sweeps(end->kind) && !end->reverse)
            add_pass(out, (segment){end[-1].at, end->at}, end->kind);
        else
            add_leg(out, *end);
    }
}

static oarp_leg waypoint_at(const corner *end, double time) {
    point at = rounded(end->at);
    bool covers = leg_sweeps(end->kind) && !end->reverse;
    return (oarp_leg){at.x,
                      at.y,
                      heading_of(shape_to(end).last_facing),
                      time,
                      covers ? OARP_COVER : OARP_TRANSIT,
                      end->curvature,
                      end->reverse,
                      covers && end->kind == LEG_EDGE,
                      end->zone.number};
}

/* As a reader of the waypoints counts them: rounding may tip a kink to either side of a spin. */
static size_t stops_as_printed(const oarp_leg *first, const oarp_leg *last) {
    size_t stops = 0;
    for (const oarp_leg *end = first + 2; end <= last; end++) {
        leg_shape shape = shape_between((point){end[-1].x, end[-1].y}, (point){end->x, end->y},
                                        end->curvature, end->reverse);
        stops += end->reverse != end[-1].reverse ||
                 fabs(remainder(end->yaw - shape.turn - end[-1].yaw, 2 * PI)) >= LEAST_TURN;
    }
    return stops;
}

oarp_route print_route(arena *output, arena *scratch, const floor_model *floor,
                       const machine *robot, const route *own, double yaw_before) {
    printer out = {floor, .legs.memory = scratch, .workable.memory = scratch};
    corner_list corners = idle_outside_area(scratch, floor, &own->corners);
    add_legs(&out, &corners);
    const corner *legs = out.legs.items;
    double yaw =
        isnan(own->yaw) ? yaw_before : remainder(own->yaw + heading_of(floor->frame.axis), 2 * PI);
    double *times = NEW(scratch, double, out.legs.count);
    drive whole = drive_corners(robot, yaw, legs, out.legs.count, times);
    if (isnan(yaw)) yaw = out.legs.count > 1 ? heading_of(shape_to(legs + 1).facing) : 0;

    oarp_leg *waypoints = NEW(output, oarp_leg, out.legs.count), *last = waypoints;
    *last = (oarp_leg){
        .x = rounded(legs->at).x, .y = rounded(legs->at).y, .yaw = yaw, .action = OARP_START};
    for (size_t i = 1; i < out.legs.count; i++) {
        oarp_leg next = waypoint_at(&legs[i], times[i]);
        if (distance((point){last->x, last->y}, (point){next.x, next.y}) >= 1.5 * WAYPOINT_STEP)
            *++last = next;
    }
    return (oarp_route){.robot = own->robot,
                        .duration = whole.seconds,
                        .length = whole.length,
                        .turns = stops_as_printed(waypoints, last),
                        .waypoints = waypoints,
                        .waypoint_count = (size_t)(last - waypoints) + 1};
}
