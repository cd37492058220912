#include "core/floor/stops.h"

#include "core/floor/selection.h"

#include "core/floor/fit.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"

enum { DIRECTIONS = 72, MOST_WARNINGS = 6 /* so that a large fleet leaves space for others */ };
/* Metres. The robot is put this much further from the walls than it must be. */
static const double MARGIN = 0.01;
static const double STEP = 0.005; /* metres between the places that a footprint is tried at */
/* Metres. A move onto the floor that is this much longer than the shortest runs along the wall, or
 * through it to its other side. */
static const double DETOUR = 0.06;

typedef struct {
    arena *memory;
    const oarp_floor *map;
    const plan_request *request;
    plan_notes *notes;
    segment_list edges; /* of the floor, in the map's axes; made when first needed */
    size_t moved;
} mover;

static bool map_holds(const oarp_floor *map, point at) {
    const oarp_raster *raster = &map->raster;
    if (!raster->free) return shape_holds(map->shape, at);
    at = scaled(into_axes((axes){raster->origin, direction_at(raster->yaw)}, at),
                1 / raster->resolution);
    if (!(at.x >= 0 && at.y >= 0 && at.x < (double)raster->columns && at.y < (double)raster->rows))
        return false;
    size_t column = (size_t)at.x, words = (raster->columns + 63) / 64;
    return raster->free[(size_t)at.y * words + column / 64] >> column % 64 & 1;
}

static point nearest_floor(mover *moving, point at) {
    const oarp_raster *raster = &moving->map->raster;
    if (moving->edges.count == 0 && raster->free) {
        region free = region_of_raster(moving->memory, raster);
        add_shape_edges(&moving->edges, region_outline(moving->memory, &free, raster_axes(raster)),
                        SAME_AXES);
    } else if (moving->edges.count == 0) {
        add_shape_edges(&moving->edges, moving->map->shape, SAME_AXES);
    }
    point nearest = {INFINITY, INFINITY};
    for (size_t i = 0; i < moving->edges.count; i++) {
        point found = nearest_on_segment(moving->edges.items[i], at);
        if (squared_distance(found, at) < squared_distance(nearest, at)) nearest = found;
    }
    return nearest;
}

/* A stop, and what lies round it. */
typedef struct {
    const machine_body *body;
    point from, facing;
    point entry; /* the nearest edge of the floor */
    bool on_floor;
    double gap;      /* that the body is to keep */
    double standoff; /* of the turning centre: enough to drive along the wall, and turn away */
    double reach;    /* the longest move */
    wall_index walls, keep_outs;
    interval_list gaps;
} surroundings;

static leg_shape standing(point at, point facing) { return line_shape(at, at, facing, false); }

/* With no yaw it stands along the wall, where it can both come and go. */
static surroundings survey_stop(arena *memory, const mover *moving, point from, point entry,
                                double yaw) {
    const machine *robot = &moving->request->robot;
    const machine_body *body = &robot->body;
    surroundings near = {body,
                         from,
                         isnan(yaw) ? left_of(direction_to(from, entry)) : direction_at(yaw),
                         entry,
                         map_holds(moving->map, from),
                         body->clearance + MARGIN,
                         .gaps.memory = memory};
    near.standoff = machine_half_width(robot) + MARGIN + tail_swing(robot, usual_radius(robot));
    near.reach =
        (near.on_floor ? 0 : distance(from, entry)) + DETOUR + 3 * near.standoff + 2 * body->reach;
    box bounds = box_grown((box){from, from}, near.reach + near.standoff + body->reach);
    segment_list keep_outs = {.memory = memory};
    add_shape_edges(&keep_outs, moving->request->keep_out, SAME_AXES);
    near.walls = wall_index_build(memory, &moving->edges, bounds, near.reach / 4);
    near.keep_outs = wall_index_build(memory, &keep_outs, bounds, near.reach / 4);
    return near;
}

static bool has_room(const surroundings *near, point at) {
    leg_shape still = standing(at, near->facing);
    return body_clears(&near->walls, near->body, &still, near->gap - WAYPOINT_STEP) &&
           body_clears(&near->keep_outs, near->body, &still, near->gap - WAYPOINT_STEP) &&
           walls_clear(&near->keep_outs, (segment){near->from, at}, TOUCHING);
}

/* How far along the ray the robot first fits, on the first floor that the ray meets. */
static double first_fit(surroundings *near, segment ray) {
    interval_list *gaps = &near->gaps;
    walls_gaps(&near->walls, ray, PROBE_DISC, TOUCHING, gaps);
    size_t first = !near->on_floor;
    if (gaps->count <= first ||
        gaps->items[first].from > distance(near->from, near->entry) + DETOUR)
        return INFINITY;
    interval floor = gaps->items[first];
    walls_gaps(&near->walls, ray, PROBE_DISC, near->standoff, gaps);
    point along = direction_to(ray.from, ray.to);
    for (const interval *gap = gaps->items; gap < gaps->items + gaps->count; gap++) {
        if (gap->from < floor.from || gap->from > floor.to) continue;
        for (int i = 0; gap->from + i * STEP <= gap->to; i++)
            if (has_room(near, stepped(ray.from, along, gap->from + i * STEP)))
                return gap->from + i * STEP;
    }
    return INFINITY;
}

/* The nearest in a straight line. */
static bool find_place(const mover *moving, surroundings *near, point *place) {
    axes towards = {near->from, direction_to(near->from, near->entry)};
    double shortest = INFINITY;
    for (int turn = 0; turn < DIRECTIONS; turn++) {
        point end =
            out_of_axes(towards, scaled(direction_at(2 * PI * turn / DIRECTIONS), near->reach));
        double step = first_fit(near, (segment){near->from, end});
        if (step >= shortest) continue;
        point found = between(near->from, end, step / near->reach);
        if (!map_holds(moving->map, found)) continue;
        shortest = step;
        *place = found;
    }
    return isfinite(shortest);
}

/* Whether a footprint lies across a wall at its yaw or, if it has none, at every yaw. */
static bool is_in_wall(const surroundings *near, double yaw) {
    for (int turn = 0; turn < (isnan(yaw) ? DIRECTIONS : 1); turn++) {
        leg_shape still =
            standing(near->from, rotated(near->facing, direction_at(2 * PI * turn / DIRECTIONS)));
        if (bare_body_clears(&near->walls, near->body, &still)) return false;
    }
    leg_shape still = standing(near->from, near->facing);
    return bare_body_clears(&near->keep_outs, near->body, &still);
}

/* How far a footprint moves towards the place before it is all on the floor. */
static double depth_in_wall(const surroundings *near, point place) {
    point along = direction_to(near->from, place);
    int steps = 0;
    for (; steps * STEP < distance(near->from, place); steps++) {
        leg_shape still = standing(stepped(near->from, along, steps * STEP), near->facing);
        if (bare_body_clears(&near->walls, near->body, &still)) break;
    }
    return steps * STEP;
}

static bool is_far(double off) { return off > FURTHEST_OFF_FLOOR + WAYPOINT_STEP; }

/* From a point on a wall, no ray could tell which side is floor. */
static point just_on_floor(const oarp_floor *map, point at) {
    for (int turn = 0; turn < DIRECTIONS; turn++) {
        point beside = stepped(at, direction_at(1 + turn), WAYPOINT_STEP);
        if (map_holds(map, beside)) return beside;
    }
    return at;
}

/* Returns how far off the floor the stop is; 0 if it is on it, or has no better place. */
static double find_move(mover *moving, point at, double yaw, point *place) {
    bool on_floor = map_holds(moving->map, at), round = body_is_round(&moving->request->robot.body);
    if ((on_floor && round) || shape_holds(moving->request->keep_out, at)) return 0;
    point entry = nearest_floor(moving, at);
    double off = distance(at, entry);
    if (!isfinite(off) || (round && off <= 2 * TOUCHING)) return 0; /* it may start on a wall */
    if (on_floor && off > moving->request->robot.body.reach) return 0;
    point from = at;
    if (off <= 2 * TOUCHING) from = just_on_floor(moving->map, at);
    if (!on_floor && is_far(off)) from = stepped(entry, direction_to(entry, at), SHORTEST_LEG);
    arena *scratch = arena_open(moving->memory);
    surroundings near = survey_stop(scratch, moving, from, entry, yaw);
    bool moves = (!near.on_floor || is_in_wall(&near, yaw)) && find_place(moving, &near, place);
    if (moves && near.on_floor) off = depth_in_wall(&near, *place);
    arena_close(scratch);
    return moves ? off : 0;
}

static void move_stop(mover *moving, point *stop, double yaw, stop_name name, oarp_status status) {
    point at = *stop, place = at;
    double off = find_move(moving, at, yaw, &place);
    if (off == 0) return;
    const char *part = map_holds(moving->map, at) ? "has a footprint that is" : "is";
    oarp_facts facts =
        FACTS(name.text, &at, {"distance", off}, {"nearest_x", place.x}, {"nearest_y", place.y});
    if (is_far(off))
        fail(moving->memory, status, facts,
             "%s (%.3f, %.3f) %s not on free floor, but %.2f m off it; the nearest place that will "
             "do is x = %.3f, y = %.3f. Move it, or check that it is in the map's frame",
             name.text, at.x, at.y, part, off, place.x, place.y);
    *stop = place;
    if (moving->moved++ < MOST_WARNINGS)
        add_warning(
            moving->notes, "moved_to_floor", facts,
            "%s (%.3f, %.3f) %s %.3f m off the floor, so the route has it at x = %.3f, y = %.3f",
            name.text, at.x, at.y, part, off, place.x, place.y);
}

const fleet_robot *fleet_on_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                                  plan_notes *notes) {
    fleet_robot *fleet = arena_copy(memory, request->fleet, request->fleet_size, sizeof *fleet);
    arena *scratch = arena_open(memory);
    oarp_floor drivable = *map;
    if (request->drives_outside) drivable.shape = shape_with_outside(scratch, map->shape, request);
    mover moving = {scratch, &drivable, request, notes, .edges.memory = scratch};
    for (size_t i = 0; i < request->fleet_size; i++) {
        const fleet_robot *asked = &request->fleet[i];
        fleet_robot *robot = &fleet[i];
        bool starts_in_dock = robot->has_start && same_point(asked->dock, asked->start);

        if (robot->has_start)
            move_stop(&moving, &robot->start,
                      isnan(robot->yaw) && starts_in_dock ? robot->dock_yaw : robot->yaw,
                      name_of_stop(request, asked, "start"), OARP_START_BLOCKED);
        if (starts_in_dock)
            robot->dock = robot->start;
        else if (robot->has_dock)
            move_stop(&moving, &robot->dock, robot->dock_yaw, name_of_stop(request, asked, "dock"),
                      robot->has_start ? OARP_END_BLOCKED : OARP_START_BLOCKED);
        if (robot->end == END_AT_POINT)
            move_stop(&moving, &robot->end_point, robot->end_yaw,
                      name_of_stop(request, asked, "end"), OARP_END_BLOCKED);
    }
    arena_close(scratch);
    return fleet;
}
