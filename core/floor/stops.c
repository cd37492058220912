#include "core/floor/stops.h"

#include "core/floor/model.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"

enum { DIRECTIONS = 72, MOST_WARNINGS = 6 /* so that a large fleet leaves space for others */ };
/* Metres. The robot is put this much further from the walls than it must be. */
static const double MARGIN = 0.01;
/* Metres. A way onto the floor that is this much longer than the shortest runs along the wall, or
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

static bool shape_holds(oarp_shape shape, point at) {
    bool inside = false;
    for (const oarp_ring *ring = shape.rings; ring < shape.rings + shape.ring_count; ring++)
        for (size_t i = 0; i < ring->point_count; i++) {
            segment edge = ring_edge(ring, i);
            bool rises = edge.to.y > at.y;
            if ((edge.from.y > at.y) != rises)
                inside ^= (cross(minus(edge.to, edge.from), minus(at, edge.from)) > 0) == rises;
        }
    return inside;
}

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

static point nearest_floor(mover *job, point at) {
    const oarp_raster *raster = &job->map->raster;
    if (job->edges.count == 0 && raster->free) {
        region free = region_of_raster(job->memory, raster);
        add_shape_edges(&job->edges, region_outline(job->memory, &free, raster_axes(raster)),
                        SAME_AXES);
    } else if (job->edges.count == 0) {
        add_shape_edges(&job->edges, job->map->shape, SAME_AXES);
    }
    point nearest = {INFINITY, INFINITY};
    for (size_t i = 0; i < job->edges.count; i++) {
        point found = nearest_on_segment(job->edges.items[i], at);
        if (squared_distance(found, at) < squared_distance(nearest, at)) nearest = found;
    }
    return nearest;
}

/* What lies round a point that is off the floor. */
typedef struct {
    wall_index walls, keep_outs;
    double clearance, longest_entry;
    interval_list gaps;
} surroundings;

/* How far along the ray the robot first fits, on the first floor that the ray meets. */
static double first_fit(surroundings *near, segment ray) {
    interval_list *gaps = &near->gaps;
    walls_gaps(&near->walls, ray, PROBE_DISC, TOUCHING, gaps);
    if (gaps->count < 2 || gaps->items[1].from > near->longest_entry) return INFINITY;
    interval floor = gaps->items[1];
    walls_gaps(&near->walls, ray, PROBE_DISC, near->clearance, gaps);
    for (size_t i = 0; i < gaps->count; i++) {
        double step = gaps->items[i].from;
        if (step < floor.from || step > floor.to) continue;
        point at = stepped(ray.from, direction_to(ray.from, ray.to), step);
        if (walls_clear(&near->keep_outs, (segment){ray.from, at}, TOUCHING) &&
            walls_clear(&near->keep_outs, (segment){at, at}, near->clearance))
            return step;
    }
    return INFINITY;
}

/* Straight from `from`, whose nearest floor is `entry`. */
static bool find_place(mover *job, point from, point entry, point *place) {
    arena *scratch = arena_open(job->memory);
    double clearance = job->request->robot.body.clearance + MARGIN, off = distance(from, entry);
    double reach = off + DETOUR + 3 * clearance, shortest = INFINITY;
    box bounds = box_grown((box){from, from}, reach + clearance);
    segment_list keep_outs = {.memory = scratch};
    add_shape_edges(&keep_outs, job->request->keep_out, SAME_AXES);
    surroundings near = {wall_index_build(scratch, &job->edges, bounds, reach / 4),
                         wall_index_build(scratch, &keep_outs, bounds, reach / 4),
                         clearance,
                         off + DETOUR,
                         {.memory = scratch}};
    axes towards = {from, direction_to(from, entry)};
    for (int turn = 0; turn < DIRECTIONS; turn++) {
        point end = out_of_axes(towards, scaled(direction_at(2 * PI * turn / DIRECTIONS), reach));
        double step = first_fit(&near, (segment){from, end});
        if (step >= shortest || !map_holds(job->map, between(from, end, step / reach))) continue;
        shortest = step;
        *place = between(from, end, step / reach);
    }
    arena_close(scratch);
    return isfinite(shortest);
}

static void move_stop(mover *job, point *stop, stop_name name, oarp_status status) {
    point at = *stop, place = at;
    if (map_holds(job->map, at) || shape_holds(job->request->keep_out, at)) return;
    point entry = nearest_floor(job, at);
    double off = distance(at, entry);
    if (off <= 2 * TOUCHING || !isfinite(off)) return; /* a robot may start on a wall */
    bool far = off > FURTHEST_OFF_FLOOR + WAYPOINT_STEP;
    if (!find_place(job, far ? stepped(entry, direction_to(entry, at), SHORTEST_LEG) : at, entry,
                    &place))
        return;
    if (far)
        fail(job->memory, status,
             "%s (%.3f, %.3f) is not on free floor, but %.2f m off it; the nearest place that will "
             "do is x = %.3f, y = %.3f. Move it, or check that it is in the map's frame",
             name.text, at.x, at.y, off, place.x, place.y);
    *stop = place;
    if (job->moved++ < MOST_WARNINGS)
        add_warning(
            job->notes, "moved_to_floor",
            "%s (%.3f, %.3f) is %.3f m off the floor, so the route has it at x = %.3f, y = %.3f",
            name.text, at.x, at.y, off, place.x, place.y);
}

const fleet_robot *fleet_on_floor(arena *memory, const oarp_floor *map, const plan_request *request,
                                  plan_notes *notes) {
    fleet_robot *fleet = arena_copy(memory, request->fleet, request->fleet_size, sizeof *fleet);
    arena *scratch = arena_open(memory);
    mover job = {scratch, map, request, notes, .edges.memory = scratch};
    for (size_t i = 0; i < request->fleet_size; i++) {
        const fleet_robot *asked = &request->fleet[i];
        fleet_robot *own = &fleet[i];
        if (own->has_start)
            move_stop(&job, &own->start, name_of_stop(request, asked, "start"), OARP_START_BLOCKED);
        if (own->has_start && same_point(asked->dock, asked->start))
            own->dock = own->start;
        else if (own->has_dock)
            move_stop(&job, &own->dock, name_of_stop(request, asked, "dock"),
                      own->has_start ? OARP_END_BLOCKED : OARP_START_BLOCKED);
        if (own->end == END_AT_POINT)
            move_stop(&job, &own->end_point, name_of_stop(request, asked, "end"), OARP_END_BLOCKED);
    }
    arena_close(scratch);
    return fleet;
}
