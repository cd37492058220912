/* n edges can cross n * n times, and GEOS cannot be interrupted. So crossings are counted first,
 * in a tree of boxes over the edges in Z order, and the count stops at a limit. */
#include "api/map/vector/tangles.h"

#include <math.h>
#include <stdlib.h>

enum {
    FEW_POINTS = 100, /* too few to reach a limit */
    BASE_STEPS = 20000000,
    MEETINGS_PER_EDGE = 16, /* on a floor of square tiles there are 7 */
    STEPS_PER_EDGE = 40,
    STEPS_PER_EDGE_OF_ONE_RING = 200,
    ORDER_BITS = 16
};

typedef struct {
    const oarp_point *from, *to;
    uint32_t order;
} edge;

/* Node 1 is the root, node i has the children 2i and 2i + 1, and node count + i is edge i. */
typedef struct {
    edge *edges;
    extent *boxes;
    size_t count, crossings, most_crossings, meetings, steps_left;
} edge_tree;

static uint32_t z_order(oarp_point point, extent box) {
    double side = fmax(box.high.x - box.low.x, box.high.y - box.low.y);
    double scale = side > 0 ? ((1 << ORDER_BITS) - 1) / side : 0;
    uint32_t x = (uint32_t)((point.x - box.low.x) * scale);
    uint32_t y = (uint32_t)((point.y - box.low.y) * scale);
    uint32_t order = 0;
    for (unsigned bit = 0; bit < ORDER_BITS; bit++)
        order |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
    return order;
}

static int by_order(const void *one, const void *other) {
    const edge *a = one;
    const edge *b = other;
    if (a->order != b->order) return a->order < b->order ? -1 : 1;
    return (a->from > b->from) - (a->from < b->from);
}

static void add_edges(edge_tree *tree, const sketch *drawn, size_t first, size_t end, extent all) {
    for (size_t r = first; r < end; r++) {
        oarp_ring ring = sketch_ring_at(drawn, r);
        for (size_t i = 0; i < ring.point_count; i++) {
            const oarp_point *from = &ring.points[i];
            const oarp_point *to = &ring.points[(i + 1) % ring.point_count];
            oarp_point middle = {(from->x + to->x) / 2, (from->y + to->y) / 2};
            tree->edges[tree->count++] = (edge){from, to, z_order(middle, all)};
        }
    }
}

/* Over the rings from `first` to `end`, which have a point. Release it also after a failure. */
static bool build(edge_tree *tree, const sketch *drawn, size_t first, size_t end) {
    const sketch_ring *rings = sketch_rings(drawn);
    size_t room = rings[end - 1].first + rings[end - 1].count - rings[first].first;
    tree->edges = calloc(room, sizeof *tree->edges);
    tree->boxes = calloc(2 * room, sizeof *tree->boxes);
    if (!tree->edges || !tree->boxes) return false;
    add_edges(tree, drawn, first, end, extent_of(sketch_points(drawn) + rings[first].first, room));
    qsort(tree->edges, tree->count, sizeof *tree->edges, by_order);
    for (size_t i = 0; i < tree->count; i++) {
        extent *box = &tree->boxes[tree->count + i];
        *box = (extent){*tree->edges[i].from, *tree->edges[i].from};
        extent_add(box, *tree->edges[i].to);
    }
    for (size_t node = tree->count; node-- > 1;) {
        tree->boxes[node] = tree->boxes[2 * node];
        extent_add(&tree->boxes[node], tree->boxes[2 * node + 1].low);
        extent_add(&tree->boxes[node], tree->boxes[2 * node + 1].high);
    }
    return true;
}

static void release(edge_tree *tree) {
    free(tree->edges);
    free(tree->boxes);
}

static double side_of(const edge *line, const oarp_point *point) {
    return (line->to->x - line->from->x) * (point->y - line->from->y) -
           (line->to->y - line->from->y) * (point->x - line->from->x);
}

/* Negative if b's ends lie on both sides of a's line, and 0 if one lies on it. */
static double straddle(const edge *a, const edge *b) {
    return side_of(a, b->from) * side_of(a, b->to);
}

static bool is_over_limit(const edge_tree *tree) {
    return tree->crossings > tree->most_crossings ||
           tree->meetings > MAX_CROSSINGS + MEETINGS_PER_EDGE * tree->count;
}

static bool count_pair(edge_tree *tree, const edge *a, const edge *b) {
    double one = straddle(a, b);
    double other = straddle(b, a);
    tree->crossings += one < 0 && other < 0;
    tree->meetings += one <= 0 && other <= 0;
    return !is_over_limit(tree);
}

/* Counts the crossings between the edges under two nodes, until a limit is reached. */
static bool count_between(edge_tree *tree, size_t one, size_t other) {
    enum { DEEPEST = 2 * 64 };
    size_t stack[DEEPEST][2] = {{one, other}};
    for (size_t size = 1; size > 0;) {
        if (tree->steps_left-- == 0) return false;
        size--;
        size_t high = stack[size][stack[size][1] < stack[size][0]];
        size_t low = stack[size][stack[size][1] >= stack[size][0]];
        if (!extents_meet(tree->boxes[high], tree->boxes[low])) continue;
        if (high >= tree->count) {
            const edge *a = &tree->edges[high - tree->count];
            const edge *b = &tree->edges[low - tree->count];
            if (!count_pair(tree, a, b)) return false;
            continue;
        }
        for (size_t child = 0; child < 2; child++, size++) {
            stack[size][0] = 2 * high + child;
            stack[size][1] = low;
        }
    }
    return true;
}

static bool count_all(edge_tree *tree, size_t steps) {
    tree->steps_left = steps;
    for (size_t node = 1; node < tree->count; node++)
        if (!count_between(tree, 2 * node, 2 * node + 1)) return false;
    return true;
}

static bool check_crossings(reading *in, edge_tree *tree) {
    if (count_all(tree, BASE_STEPS + STEPS_PER_EDGE * tree->count)) return true;
    if (is_over_limit(tree))
        return refuse_size(
            in, MAX_CROSSINGS,
            "has edges that cross or overlap too often; the limit is %d times. Check that the "
            "points of each ring are in order, and that none is drawn twice.",
            MAX_CROSSINGS);
    return refuse_size(in, NAN,
                       "has too many long edges that lie close together. Simplify its "
                       "rings, or send a smaller part.");
}

bool check_tangles(const sketch *drawn) {
    if (drawn->point_count <= FEW_POINTS) return true;
    edge_tree tree = {.most_crossings = MAX_CROSSINGS};
    bool done = build(&tree, drawn, 0, drawn->ring_count) ? check_crossings(drawn->in, &tree)
                                                          : problem_no_memory(drawn->in->fault);
    release(&tree);
    return done;
}

bool ring_crosses_itself(const sketch *drawn, size_t ring, size_t times) {
    edge_tree tree = {.most_crossings = times};
    if (sketch_rings(drawn)[ring].count > 3 && build(&tree, drawn, ring, ring + 1))
        count_all(&tree, STEPS_PER_EDGE_OF_ONE_RING * tree.count);
    release(&tree);
    return is_over_limit(&tree);
}
