/* Routes as they are printed: in the map's axes, rounded and timed. */
#include "core/report/parts.h"

#include "core/machine/drive.h"

typedef struct {
    const floor_model *floor;
    corner_list legs; /* in the map's axes */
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

    end.at = out_of_axes(out->floor->frame, end.at);
    if (out->floor->traits.heading_is_implied) {
        end.at = rounded(end.at);
        if (out->legs.count > 0 && distance(LAST(&out->legs).at, end.at) < 1.5 * WAYPOINT_STEP)
            return;
    }
    if (!is_idle_twitch(&out->legs, &end)) append_corner(&out->legs, end);
}

/* No arc is printed that is over a quarter turn. */
static void add_legs(printer *out, const corner_list *corners) {
    add_leg(out, (corner){.at = corners->items[0].at});
    for (const corner *end = corners->items + 1; end < corners->items + corners->count; end++) {
        leg_shape whole = shape_to(end);
        corner half = *end;
        half.at = shape_part(&whole, 0, 0.5).to;
        if (fabs(whole.turn) > PI / 2 + LEAST_TURN / 16) add_leg(out, half);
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
                      end->curvature + 0.0, /* which turns -0 into 0 */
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
                       const machine *robot, const route *trip, double yaw_before) {
    printer out = {floor, .legs.memory = scratch};
    add_legs(&out, &trip->corners);
    const corner *legs = out.legs.items;
    double yaw = isnan(trip->yaw) ? yaw_before
                                  : remainder(trip->yaw + heading_of(floor->frame.axis), 2 * PI);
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
    return (oarp_route){.robot = trip->robot,
                        .duration = whole.seconds,
                        .length = whole.length,
                        .turns = stops_as_printed(waypoints, last),
                        .waypoints = waypoints,
                        .waypoint_count = (size_t)(last - waypoints) + 1};
}
