#include "api/plan/corridors.h"

#include <stdlib.h>

#include "api/map/line.h"
#include "api/map/shape.h"
#include "api/plan/drawing/outline.h"
#include "api/plan/order.h"
#include "api/request/handover.h"

/* Room to steer in, on each side, as a share of the machine's half width. The planner finds no way
 * through a corridor that fits exactly. */
static const double SLACK = 0.15;
/* Radians. In a bend of this much, a body swings out as far as it ever does. */
static const double FULL_SWING = 0.5;
/* Metres. A path that ends this near another one branches from it. */
static const double JUNCTION_GAP = 0.1;

typedef struct {
    geos engine;
    machine robot;
    double half_width; /* of a straight corridor */
    polygon_list parts;
    buffer scratch;
} corridor_maker;

static void add_strip(corridor_maker *self, oarp_ring line, double half_width) {
    self->parts.failed |= line.point_count == 0;
    polygon_list_add(
        self->engine, &self->parts,
        polygons_along(self->engine, line, 2 * half_width, GEOSBUF_CAP_SQUARE, (point){1, 1}));
}

static double swing_of(const machine *robot) {
    if (machine_is_round(robot)) return 0;
    return machine_spins(robot) ? spin_radius(robot) - machine_half_width(robot)
                                : swing_out(robot, robot->turning_radius);
}

/* A machine that steers cuts the corner on an arc, and a long body swings out. The bend is measured
 * over the machine's length, so that many small ones count as the one that they make. */
static void widen_bend(corridor_maker *self, const measured_line *path, size_t corner) {
    double radius = self->robot.turning_radius, reach = machine_reach(&self->robot);
    double place = path->along[corner];
    point at = path->points[corner];
    point in = minus(at, line_point_at(path, place - radius - reach));
    point out = minus(line_point_at(path, place + radius + reach), at);
    double turn = fabs(atan2(cross(in, out), dot(in, out)));
    double extra =
        radius * (1 - cos(turn / 2)) + swing_of(&self->robot) * lesser(turn / FULL_SWING, 1);
    if (extra < SHORTEST_LEG) return;
    double length = radius * tan(lesser(turn, PI * 2 / 3) / 2) + reach;
    add_strip(self, line_part(path, place - length, place + length, &self->scratch),
              self->half_width + extra);
}

static bool is_junction(oarp_shape paths, const oarp_ring *path, point end) {
    for (const oarp_ring *other = paths.rings; other < paths.rings + paths.ring_count; other++)
        for (size_t i = 0; other != path && i + 1 < other->point_count; i++)
            if (distance(end, nearest_on_segment(ring_edge(other, i), end)) <= JUNCTION_GAP)
                return true;
    return false;
}

static void add_corridor(corridor_maker *self, oarp_shape paths, const oarp_ring *path) {
    add_strip(self, *path, self->half_width);
    if (machine_turns_freely(&self->robot)) return;
    measured_line line;
    self->parts.failed |= !line_measure(&line, *path);
    for (size_t i = 1; line.along && i + 1 < line.count; i++) widen_bend(self, &line, i);
    free(line.along);
    for (size_t i = 0; i < path->point_count; i += path->point_count - 1)
        if (is_junction(paths, path, path->points[i]))
            add_strip(self, (oarp_ring){path->points + i, 1, false},
                      self->half_width + self->robot.turning_radius + swing_of(&self->robot));
}

/* A mower's dock often stands at the border, with its far end beyond it. The station, and the
 * machine in it, stand on ground. That opens no hole. */
static void add_station_ground(corridor_maker *self, const map *source,
                               const dock_station *station) {
    geos engine = self->engine;
    const machine_body *body = &self->robot.body;
    double length = greater(station->length, 2 * (body->ends.to + body->clearance + SHORTEST_LEG));
    double width = greater(station->width, 2 * (machine_half_width(&self->robot) + SHORTEST_LEG));
    point half = scaled(direction_at(station->centre.heading), length / 2);
    point ends[] = {minus(station->centre.at, half), plus(station->centre.at, half)};
    polygon_list outlines = {0};
    for (size_t i = 0; i < source->floor.shape.ring_count; i++)
        if (!source->floor.shape.rings[i].hole)
            polygon_list_add(engine, &outlines,
                             polygon_of_rings(engine, &source->floor.shape.rings[i], 1));
    GEOSGeometry *ground =
        polygons_along(engine, (oarp_ring){ends, 2, false}, width, GEOSBUF_CAP_FLAT, (point){1, 1});
    polygon_list_add(engine, &self->parts,
                     polygons_minus(engine, ground, polygons_union(engine, &outlines)));
}

/* Takes over `added`. */
static bool extend(geos engine, oarp_shape *shape, GEOSGeometry *added) {
    polygon_list parts = {0};
    polygon_list_add(engine, &parts, outline_polygons(engine, shape));
    polygon_list_add(engine, &parts, added);
    GEOSGeometry *all = polygons_union(engine, &parts);
    shape_free(shape);
    bool done = polygons_to_shape(engine, all, shape);
    polygons_free(engine, all);
    return done;
}

static bool add_to_floor(corridor_maker *maker, map *self) {
    geos engine = maker->engine;
    GEOSGeometry *added = polygons_union(engine, &maker->parts);
    added = polygons_minus(engine, added, outline_polygons(engine, &self->obstacles));
    added = polygons_minus(engine, added, outline_polygons(engine, &self->barred));
    GEOSGeometry *new_ground = polygons_minus(engine, polygons_copy(engine, added),
                                              outline_polygons(engine, &self->floor.shape));
    if (new_ground && GEOSisEmpty_r(engine, new_ground) == 1) {
        polygons_free(engine, added);
        polygons_free(engine, new_ground);
        return true;
    }
    bool done = extend(engine, &self->floor.shape, added);
    return extend(engine, &self->drive_only, new_ground) && done;
}

bool corridors_add(map *self, const json_t *request, problem *fault) {
    if (self->paths.ring_count == 0 && self->dock.length == 0) return true;
    oarp_request *settings = hand_over_stored(request, NULL, fault);
    if (!settings) return false;
    corridor_maker maker = {GEOS_init_r(), machine_of(settings), .half_width = 0};
    maker.half_width = (1 + SLACK) * machine_half_width(&maker.robot);
    const dock_station *station = order_add_station(settings, &self->dock);
    for (size_t i = 0; maker.engine && i < self->paths.ring_count; i++)
        add_corridor(&maker, self->paths, &self->paths.rings[i]);
    if (maker.engine && station) add_station_ground(&maker, self, station);
    bool done = maker.engine && add_to_floor(&maker, self);
    if (maker.engine) GEOS_finish_r(maker.engine);
    buffer_free(&maker.scratch);
    oarp_request_free(settings);
    return done || problem_no_memory(fault);
}
