#include "core/report/check.h"

/* Metres: what rounding the waypoints, and merging those that nearly coincide, may have cost. */
static const double TOLERANCE = 4e-4;
enum { EDGES_PER_LEAF = 8 };

static double point_gap(point at, point from, point to) {
    point along = minus(to, from);
    double squared = dot(along, along);
    double share = squared > 0 ? clamp(dot(minus(at, from), along) / squared, 0, 1) : 0;
    return distance(at, stepped(from, along, share));
}

static bool separates(segment line, point a, point b) {
    point along = minus(line.to, line.from);
    return cross(along, minus(a, line.from)) * cross(along, minus(b, line.from)) < 0;
}

static double gap_between(segment a, segment b) {
    if (separates(a, b.from, b.to) && separates(b, a.from, a.to)) return 0;
    return lesser(lesser(point_gap(a.from, b.from, b.to), point_gap(a.to, b.from, b.to)),
                  lesser(point_gap(b.from, a.from, a.to), point_gap(b.to, a.from, a.to)));
}

/* A shape's edges in their own order, under a binary tree of boxes. Node n has the children 2n and
 * 2n + 1. */
typedef struct {
    segment_list edges;
    box *boxes;
    size_t leaves;
} edge_tree;

static edge_tree edge_tree_build(arena *memory, oarp_shape shape) {
    edge_tree tree = {.edges.memory = memory, .leaves = 1};
    for (size_t r = 0; r < shape.ring_count; r++)
        for (size_t i = 0; i < shape.rings[r].point_count; i++)
            PUSH(&tree.edges, ring_edge(&shape.rings[r], i));
    while (tree.leaves * EDGES_PER_LEAF < tree.edges.count) tree.leaves *= 2;
    tree.boxes = NEW(memory, box, 2 * tree.leaves);
    for (size_t node = 0; node < 2 * tree.leaves; node++) tree.boxes[node] = empty_box();
    for (size_t i = 0; i < tree.edges.count; i++)
        for (size_t node = tree.leaves + i / EDGES_PER_LEAF; node > 0; node /= 2)
            tree.boxes[node] = box_with(box_with(tree.boxes[node], tree.edges.items[i].from),
                                        tree.edges.items[i].to);
    return tree;
}

static bool edge_within(const edge_tree *tree, size_t node, segment leg, double radius) {
    box near = box_grown(tree->boxes[node], radius);
    if (greater(leg.from.x, leg.to.x) < near.low.x || lesser(leg.from.x, leg.to.x) > near.high.x ||
        greater(leg.from.y, leg.to.y) < near.low.y || lesser(leg.from.y, leg.to.y) > near.high.y)
        return false;
    if (node < tree->leaves)
        return edge_within(tree, 2 * node, leg, radius) ||
               edge_within(tree, 2 * node + 1, leg, radius);
    size_t first = (node - tree->leaves) * EDGES_PER_LEAF;
    for (size_t i = first; i < first + EDGES_PER_LEAF && i < tree->edges.count; i++)
        if (gap_between(leg, tree->edges.items[i]) <= radius) return true;
    return false;
}

static bool encloses(const edge_tree *tree, point at) {
    bool inside = false;
    for (size_t i = 0; i < tree->edges.count; i++) {
        point a = tree->edges.items[i].from, b = tree->edges.items[i].to;
        if ((a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x))
            inside = !inside;
    }
    return inside;
}

static bool pixel_is_free(const oarp_raster *raster, int64_t column, int64_t row) {
    if (column < 0 || row < 0 || column >= (int64_t)raster->columns || row >= (int64_t)raster->rows)
        return false;
    size_t word = (size_t)row * ((raster->columns + 63) / 64) + (size_t)column / 64;
    return raster->free[word] >> (column % 64) & 1;
}

static bool square_within(point low, segment leg, double radius) {
    point centre = {low.x + 0.5, low.y + 0.5};
    double gap = point_gap(centre, leg.from, leg.to);
    if (gap > radius + 0.71) return false;
    if (gap <= radius + 0.5) return true;
    point corners[5] = {low, {low.x + 1, low.y}, {low.x + 1, low.y + 1}, {low.x, low.y + 1}, low};
    for (int side = 0; side < 4; side++)
        if (gap_between(leg, (segment){corners[side], corners[side + 1]}) <= radius) return true;
    return box_holds((box){low, corners[2]}, leg.from);
}

static bool blocked_pixel_within(const oarp_raster *raster, segment leg, double radius) {
    axes frame = {raster->origin, direction_at(raster->yaw)};
    point a = scaled(into_axes(frame, leg.from), 1 / raster->resolution);
    point b = scaled(into_axes(frame, leg.to), 1 / raster->resolution);
    box image = {{0, 0}, {(double)raster->columns, (double)raster->rows}};
    if (!box_holds(image, a) || !box_holds(image, b)) return true;
    radius /= raster->resolution;
    int64_t top = (int64_t)floor(greater(a.y, b.y) + radius);
    for (int64_t row = (int64_t)floor(lesser(a.y, b.y) - radius); row <= top; row++) {
        double enters = 0, leaves = 1;
        if (fabs(b.y - a.y) > 1) {
            enters = clamp(((double)row - radius - a.y) / (b.y - a.y), 0, 1);
            leaves = clamp(((double)row + 1 + radius - a.y) / (b.y - a.y), 0, 1);
        }
        double first = between(a, b, enters).x, second = between(a, b, leaves).x;
        int64_t right = (int64_t)floor(greater(first, second) + radius);
        for (int64_t column = (int64_t)floor(lesser(first, second) - radius); column <= right;
             column++)
            if (!pixel_is_free(raster, column, row) &&
                square_within((point){(double)column, (double)row}, (segment){a, b}, radius))
                return true;
    }
    return false;
}

typedef struct {
    const oarp_raster *raster; /* NULL for polygons */
    edge_tree outline, keep_out;
    double radius;
} obstacles;

static bool touches(const obstacles *all, segment leg, double radius) {
    return edge_within(&all->keep_out, 1, leg, radius) ||
           (all->raster ? blocked_pixel_within(all->raster, leg, radius)
                        : edge_within(&all->outline, 1, leg, radius));
}

/* A dock may be on the wall itself, so the leg's first fraction of a millimetre is not tested. */
static bool is_docking(const obstacles *all, const plan_request *request, point dock, point other) {
    double length = distance(dock, other), clearance = request->robot.body.clearance;
    segment rest = {between(dock, other, lesser(2 * TOLERANCE / length, 1)), other};
    return length <= greater(2 * clearance, 3 * SHORTEST_LEG) &&
           touches(all, (segment){dock, dock}, all->radius + 2 * TOLERANCE) &&
           !touches(all, rest, 0);
}

static point place_of(const oarp_waypoint *waypoint) { return (point){waypoint->x, waypoint->y}; }

static void check_route(arena *memory, const obstacles *all, const plan_request *request,
                        const oarp_route *own) {
    size_t count = own->waypoint_count;
    for (size_t i = 1; i < count; i++) {
        check_cancelled(memory);
        segment leg = {place_of(&own->waypoints[i - 1]), place_of(&own->waypoints[i])};
        point middle = between(leg.from, leg.to, 0.5);
        /* Legs that touch nothing stay on the side of every edge where the first one is. */
        bool is_off = i == 1 && (encloses(&all->keep_out, middle) ||
                                 (!all->raster && !encloses(&all->outline, middle)));
        if (isfinite(middle.x + middle.y) && !is_off &&
            (!touches(all, leg, all->radius) ||
             (i == 1 && is_docking(all, request, leg.from, leg.to)) ||
             (i + 1 == count && is_docking(all, request, leg.to, leg.from))))
            continue;
        fail(memory, OARP_INTERNAL,
             "the route failed its last check: the leg from (%.4f, %.4f) to (%.4f, %.4f) does not "
             "keep the clearance. Please report this, with the map and the request",
             leg.from.x, leg.from.y, leg.to.x, leg.to.y);
    }
}

static void check_battery(arena *memory, const fleet_robot *robot, const oarp_route *own) {
    double charge =
        own->trip == 0 ? lesser(robot->battery_left, robot->battery_time) : robot->battery_time;
    if (own->duration > charge)
        fail(memory, OARP_INTERNAL,
             "the route failed its last check: trip %zu of robot %zu takes %.2f s on a charge of "
             "%.2f s. Please report this, with the map and the request",
             own->trip, own->robot, own->duration, charge);
}

void check_routes(arena *memory, const oarp_floor *map, const plan_request *request,
                  const oarp_route *routes, size_t route_count) {
    arena *scratch = arena_open(memory);
    obstacles all = {map->raster.free ? &map->raster : NULL,
                     edge_tree_build(scratch, map->raster.free ? (oarp_shape){0} : map->shape),
                     edge_tree_build(scratch, request->keep_out),
                     greater(request->robot.body.clearance - TOLERANCE, 0)};
    for (size_t r = 0; r < route_count; r++) {
        check_route(scratch, &all, request, &routes[r]);
        check_battery(scratch, &request->fleet[routes[r].robot], &routes[r]);
    }
    arena_close(scratch);
}
