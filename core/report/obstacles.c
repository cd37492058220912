#include "core/report/obstacles.h"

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

static size_t side_count(figure shape) { return shape.count == 2 ? 1 : shape.count; }
static segment side_of(figure shape, size_t index) {
    return (segment){shape.corners[index], shape.corners[index + 1 < shape.count ? index + 1 : 0]};
}

static bool figure_holds(figure shape, point at) {
    bool has_area = false;
    for (size_t i = 0; shape.count > 2 && i < shape.count; i++) {
        segment side = side_of(shape, i);
        double inside = cross(minus(side.to, side.from), minus(at, side.from));
        if (inside < 0) return false;
        has_area |= inside > NEGLIGIBLE;
    }
    return has_area;
}

static box bounds_of(figure shape) {
    box bounds = empty_box();
    for (size_t i = 0; i < shape.count; i++) bounds = box_with(bounds, shape.corners[i]);
    return bounds;
}

bool figures_touch(figure one, figure other, double radius) {
    if (!boxes_meet(box_grown(bounds_of(one), radius + NEGLIGIBLE), bounds_of(other))) return false;
    for (size_t i = 0; i < side_count(one); i++)
        for (size_t k = 0; k < side_count(other); k++)
            if (gap_between(side_of(one, i), side_of(other, k)) <= radius) return true;
    return figure_holds(one, other.corners[0]) || figure_holds(other, one.corners[0]);
}

static edge_tree edge_tree_build(arena *memory, oarp_shape shape) {
    edge_tree tree = {shape, .edges.memory = memory, .leaves = 1};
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

static bool edge_within(const edge_tree *tree, size_t node, figure shape, box near, double radius) {
    if (!boxes_meet(tree->boxes[node], near)) return false;
    if (node < tree->leaves)
        return edge_within(tree, 2 * node, shape, near, radius) ||
               edge_within(tree, 2 * node + 1, shape, near, radius);
    size_t first = (node - tree->leaves) * EDGES_PER_LEAF;
    for (size_t i = first; i < first + EDGES_PER_LEAF && i < tree->edges.count; i++) {
        if (figure_holds(shape, tree->edges.items[i].from)) return true;
        for (size_t side = 0; side < side_count(shape); side++)
            if (gap_between(side_of(shape, side), tree->edges.items[i]) <= radius) return true;
    }
    return false;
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

static bool pixel_within(point low, figure shape, double radius) {
    for (size_t side = 0; side < side_count(shape); side++)
        if (square_within(low, side_of(shape, side), radius)) return true;
    return figure_holds(shape, low);
}

/* The x range of the figure between two heights. */
static interval span_between(figure shape, double low, double high) {
    interval span = empty_interval();
    for (size_t side = 0; side < side_count(shape); side++) {
        point a = side_of(shape, side).from, b = side_of(shape, side).to;
        if (greater(a.y, b.y) < low || lesser(a.y, b.y) > high) continue;
        bool is_steep = fabs(b.y - a.y) > 1;
        double first = is_steep ? between(a, b, clamp((low - a.y) / (b.y - a.y), 0, 1)).x : a.x;
        double second = is_steep ? between(a, b, clamp((high - a.y) / (b.y - a.y), 0, 1)).x : b.x;
        span = interval_hull(span, (interval){lesser(first, second), greater(first, second)});
    }
    return span;
}

static bool blocked_pixel_within(const oarp_raster *raster, figure shape, double radius) {
    axes frame = {raster->origin, direction_at(raster->yaw)};
    box image = {{0, 0}, {(double)raster->columns, (double)raster->rows}};
    point corners[2 * MOST_BODY_CORNERS];
    for (size_t i = 0; i < shape.count; i++) {
        corners[i] = scaled(into_axes(frame, shape.corners[i]), 1 / raster->resolution);
        if (!box_holds(image, corners[i])) return true;
    }
    shape.corners = corners;
    radius /= raster->resolution;
    box near = box_grown(bounds_of(shape), radius);
    for (int64_t row = (int64_t)floor(near.low.y); row <= (int64_t)floor(near.high.y); row++) {
        interval span = span_between(shape, (double)row - radius, (double)row + 1 + radius);
        if (span.from > span.to) continue;
        int64_t right = (int64_t)floor(span.to + radius);
        for (int64_t column = (int64_t)floor(span.from - radius); column <= right; column++)
            if (!pixel_is_free(raster, column, row) &&
                pixel_within((point){(double)column, (double)row}, shape, radius))
                return true;
    }
    return false;
}

static oarp_shape holes_of(arena *memory, oarp_shape shape) {
    LIST(oarp_ring) holes = {.memory = memory};
    for (size_t r = 0; r < shape.ring_count; r++)
        if (shape.rings[r].hole)
            PUSH(&holes, (oarp_ring){shape.rings[r].points, shape.rings[r].point_count, false});
    return (oarp_shape){holes.items, holes.count};
}

obstacles obstacles_of(arena *memory, const oarp_floor *map, const plan_request *request) {
    const oarp_shape none = {0};
    bool is_open = request->drives_outside;
    oarp_shape walls = map->raster.free ? none
                       : is_open        ? holes_of(memory, map->shape)
                                        : map->shape;
    return (obstacles){map->raster.free ? &map->raster : NULL,
                       edge_tree_build(memory, walls),
                       edge_tree_build(memory, request->keep_out),
                       edge_tree_build(memory, request->stations),
                       is_open,
                       edge_tree_build(memory, is_open ? request->obstacles : none)};
}

obstacles obstacles_for_docking(const obstacles *all, point at, double radius) {
    obstacles docking = *all;
    if (shape_holds(all->stations.shape, at) ||
        edge_within(&all->stations, 1, (figure){&at, 1}, box_grown((box){at, at}, radius), radius))
        docking.stations = (edge_tree){.boxes = all->stations.boxes, .leaves = 1};
    return docking;
}

bool obstacles_touch(const obstacles *all, figure shape, double radius) {
    box near = box_grown(bounds_of(shape), radius + NEGLIGIBLE);
    return edge_within(&all->keep_out, 1, shape, near, radius) ||
           edge_within(&all->beyond, 1, shape, near, radius) ||
           edge_within(&all->stations, 1, shape, near, radius) ||
           (all->raster ? blocked_pixel_within(all->raster, shape, radius)
                        : edge_within(&all->outline, 1, shape, near, radius));
}

bool obstacles_hold(const obstacles *all, point at) {
    if (shape_holds(all->keep_out.shape, at) || shape_holds(all->beyond.shape, at) ||
        shape_holds(all->stations.shape, at))
        return true;
    return !all->raster && shape_holds(all->outline.shape, at) == all->is_open_outside;
}
