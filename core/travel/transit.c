#include "core/travel/transit.h"

#include "core/machine/motion.h"

/* Visits are kept in pages, so that a short search on a large roadmap touches little memory. */
enum { PAGE = 256, VISITS_PER_CHECK = 4096, TIGHTENING_STEPS = 5, FAR_SIGHT = 3 };

static const uint32_t FROM_SOURCE = 1U << 31;
/* Leaning on A*'s estimate a little breaks the many ties of a lattice. */
static const double LEANING = 1.1;

struct visit {
    uint32_t search, parent;
    float travelled;
    bool settled;
};

navigator navigator_create(arena *memory, const roadmap *roads) {
    return (navigator){.roads = roads,
                       .corners.memory = memory,
                       .pages = NEW(memory, struct visit *, roads->nodes.count / PAGE + 1),
                       .frontier.memory = memory,
                       .near.memory = memory,
                       .path.memory = memory};
}

navigator *navigator_unruled(navigator *way) {
    if (!way->roads->unruled) return way;
    if (!way->unruled) {
        way->unruled = NEW(way->path.memory, navigator, 1);
        *way->unruled = navigator_create(way->path.memory, way->roads->unruled);
    }
    return way->unruled;
}

static struct visit *visit_of(navigator *way, uint32_t node) {
    struct visit **page = &way->pages[node / PAGE];
    if (!*page) *page = NEW(way->path.memory, struct visit, PAGE);
    struct visit *visit = &(*page)[node % PAGE];
    if (visit->search != way->search)
        *visit = (struct visit){way->search, NO_NODE, INFINITY, false};
    return visit;
}

static point node_at(const navigator *way, uint32_t node) { return way->roads->nodes.points[node]; }

static bool clear(const navigator *way, point from, point to) {
    return floor_clear(way->roads->floor, from, to);
}

/* A way from the inner floor of stripes first follows them to the headland. */
static point gate_of(const navigator *way, point at) {
    return nearest_gate(way->roads->floor->inner, at);
}

static uint32_t node_in_sight_within(navigator *way, point at, double radius) {
    index_list *near = &way->near;
    points_near(&way->roads->nodes, at, radius, near);
    while (near->count > 0) {
        size_t nearest = 0;
        for (size_t i = 1; i < near->count; i++)
            if (squared_distance(at, node_at(way, near->items[i])) <
                squared_distance(at, node_at(way, near->items[nearest])))
                nearest = i;
        if (clear(way, at, node_at(way, near->items[nearest]))) return near->items[nearest];
        near->items[nearest] = near->items[--near->count];
    }
    return NO_NODE;
}

/* A place in a gap that only just fits may see no node but far along the gap. */
uint32_t node_in_sight(navigator *way, point at) {
    at = gate_of(way, at);
    uint32_t node = node_in_sight_within(way, at, way->roads->link_radius);
    if (node != NO_NODE || !clear(way, at, at)) return node;
    return node_in_sight_within(way, at, FAR_SIGHT * way->roads->link_radius);
}

uint32_t node_near(navigator *way, point at) {
    uint32_t node = node_in_sight(way, at);
    if (node == NO_NODE) points_nearest(&way->roads->nodes, at, 1, &way->near);
    return node == NO_NODE ? way->near.items[0] : node;
}

/* Leaves in way->near the nodes to try a leg to, and returns how far off they may be. */
static double gather_near(navigator *way, point at) {
    uint32_t node = node_in_sight(way, at);
    double radius = way->roads->link_radius;
    /* That left the nodes within the radius, less some that are out of sight. */
    if (node == NO_NODE || distance(at, node_at(way, node)) <= radius) return radius;
    radius = distance(at, node_at(way, node)) + TOUCHING;
    points_near(&way->roads->nodes, at, radius, &way->near);
    return radius;
}

uint32_t region_at(navigator *way, point at) {
    uint32_t node = node_in_sight(way, at);
    if (node == NO_NODE && way->roads->unruled) return region_at(navigator_unruled(way), at);
    return node == NO_NODE ? NO_REGION : way->roads->regions[node];
}

uint32_t region_near(navigator *way, point at) {
    enum { NODES_TRIED = 24 };
    uint32_t own = region_at(way, at);
    if (own != NO_REGION || !way->roads->poses) return own;
    points_nearest(&way->roads->nodes, at, NODES_TRIED, &way->near);
    for (size_t i = 0; i < way->near.count; i++)
        if (floor_sees(way->roads->floor, at, node_at(way, way->near.items[i])))
            return way->roads->regions[way->near.items[i]];
    return NO_REGION;
}

uint32_t pass_join_roadmap(navigator *way, segment *pass) {
    double step = way->roads->link_radius / 4;
    uint32_t first = region_at(way, pass->from), last = region_at(way, pass->to);
    while (first == NO_REGION || first != last) {
        if (distance(pass->from, pass->to) < step + 2 * SHORTEST_LEG) return NO_REGION;
        point *end = first == NO_REGION ? &pass->from : &pass->to;
        *end = stepped(*end, direction_to(*end, between(pass->from, pass->to, 0.5)), step);
        *(first == NO_REGION ? &first : &last) = region_at(way, *end);
    }
    return first;
}

static double estimate(point at, const point *goal) {
    return goal ? LEANING * distance(at, *goal) : 0;
}

static void offer(navigator *way, uint32_t node, uint32_t parent, double travelled,
                  const point *goal) {
    struct visit *visit = visit_of(way, node);
    if (visit->settled || travelled >= visit->travelled) return;
    visit->travelled = (float)travelled;
    visit->parent = parent;
    heap_push(&way->frontier, travelled + estimate(node_at(way, node), goal), node);
}

/* Returns the nearest node that is not yet settled, or NO_NODE. Legs from the source are marked in
 * the frontier, and tested only now, as most never come to the front. */
static uint32_t settle_next(navigator *way, double furthest) {
    while (way->frontier.count > 0) {
        heap_entry next = heap_pop(&way->frontier);
        if (next.key > furthest) break;
        uint32_t node = next.value & ~FROM_SOURCE;
        struct visit *visit = visit_of(way, node);
        if (visit->settled) continue;
        if (next.value & FROM_SOURCE) {
            if (!clear(way, way->source_gate, node_at(way, node))) continue;
            visit->travelled = (float)distance(way->source_gate, node_at(way, node));
            visit->parent = NO_NODE;
        }
        visit->settled = true;
        return node;
    }
    return NO_NODE;
}

static void offer_links(navigator *way, uint32_t node, const point *goal) {
    const buckets *links = &way->roads->links;
    double travelled = visit_of(way, node)->travelled;
    for (uint32_t i = links->starts[node]; i < links->starts[node + 1]; i++)
        offer(way, links->members[i], node,
              travelled + distance(node_at(way, node), node_at(way, links->members[i])), goal);
}

void navigator_spread_from_nodes(navigator *way, const index_list *sources) {
    way->search++;
    way->frontier.count = 0;
    for (size_t i = 0; i < sources->count; i++) offer(way, sources->items[i], NO_NODE, 0, NULL);
    for (uint32_t node; (node = settle_next(way, INFINITY)) != NO_NODE;)
        offer_links(way, node, NULL);
}

/* A*, or with no goal Dijkstra's search. Returns the last node before the goal, or NO_NODE. */
static uint32_t search(navigator *way, point source, const point *goal, double longest) {
    const roadmap *roads = way->roads;
    way->search++;
    way->source = source;
    way->source_gate = source = gate_of(way, source);
    way->frontier.count = 0;
    double sight = goal ? gather_near(way, *goal) : 0;
    if (goal && way->near.count == 0) return NO_NODE;
    gather_near(way, source);
    for (size_t i = 0; i < way->near.count; i++) {
        point at = node_at(way, way->near.items[i]);
        heap_push(&way->frontier, distance(source, at) + estimate(at, goal),
                  way->near.items[i] | FROM_SOURCE);
    }
    for (size_t visits = 1;; visits++) {
        if (visits % VISITS_PER_CHECK == 0) check_cancelled(way->path.memory);
        uint32_t node = settle_next(way, LEANING * (longest + roads->link_radius));
        if (node == NO_NODE) return NO_NODE;
        point at = node_at(way, node);
        if (goal && squared_distance(at, *goal) <= sight * sight && clear(way, *goal, at))
            return node;
        offer_links(way, node, goal);
    }
}

/* The path runs backwards. Gives a far point of it that is in sight of the point at `from`. */
static size_t far_in_sight(const navigator *way, size_t from) {
    const point *path = way->path.items;
    size_t seen = from - 1;
    for (size_t stride = 1, misses = 0, tried = seen; tried > 0 && misses < 3;) {
        tried -= stride < tried ? stride : tried;
        if (clear(way, path[from], path[tried])) {
            seen = tried;
            stride *= 2;
            misses = 0;
        } else if (stride > 1) {
            tried = seen;
            stride /= 2;
        } else {
            misses++;
        }
    }
    return seen;
}

/* A stop costs more than a little distance, so one wide corner beats two tight ones. */
static void add_corner(navigator *way, point next) {
    point_list *corners = &way->corners;
    while (corners->count >= 2) {
        point *last = &LAST(corners), meeting;
        if (clear(way, last[-1], next)) {
            corners->count--;
            continue;
        }
        if (corners->count < 3 ||
            !lines_meet((axes){last[-2], direction_to(last[-2], last[-1])},
                        (axes){next, direction_to(next, *last)}, &meeting) ||
            distance(last[-1], meeting) + distance(meeting, *last) >
                distance(last[-1], *last) + 2 * way->roads->floor->robot.tool.width ||
            !clear(way, last[-2], meeting) || !clear(way, meeting, next))
            break;
        last[-1] = meeting;
        corners->count--;
    }
    PUSH(corners, next);
}

static void straighten(navigator *way, uint32_t last_node, point gate, point goal) {
    way->path.count = 0;
    PUSH(&way->path, goal);
    if (!same_point(gate, goal)) PUSH(&way->path, gate);
    for (uint32_t node = last_node; node != NO_NODE; node = visit_of(way, node)->parent)
        PUSH(&way->path, node_at(way, node));
    if (!same_point(way->source_gate, way->source)) PUSH(&way->path, way->source_gate);
    PUSH(&way->path, way->source);
    way->corners.count = 0;
    PUSH(&way->corners, way->source);
    for (size_t at = way->path.count - 1; at > 0;) {
        at = far_in_sight(way, at);
        add_corner(way, way->path.items[at]);
    }
}

static bool go_straight(navigator *way, point from, point to) {
    way->corners.count = 0;
    PUSH(&way->corners, from);
    PUSH(&way->corners, to);
    return clear(way, from, to);
}

bool transit_find(navigator *way, point from, point to, double longest) {
    if (go_straight(way, from, to)) return true;
    point gate = gate_of(way, to);
    uint32_t last_node = search(way, from, &gate, longest);
    if (last_node != NO_NODE) straighten(way, last_node, gate, to);
    return last_node != NO_NODE;
}

void navigator_spread(navigator *way, point source) { search(way, source, NULL, INFINITY); }

double distance_from_source(navigator *way, uint32_t node) {
    return visit_of(way, node)->travelled;
}

bool transit_from_source(navigator *way, point to) {
    if (go_straight(way, way->source, to)) return true;
    point gate = gate_of(way, to);
    gather_near(way, gate);
    uint32_t best = NO_NODE;
    double least = INFINITY;
    for (size_t i = 0; i < way->near.count; i++) {
        uint32_t node = way->near.items[i];
        double length = visit_of(way, node)->travelled + distance(node_at(way, node), gate);
        if (length >= least || !clear(way, gate, node_at(way, node))) continue;
        least = length;
        best = node;
    }
    if (best != NO_NODE) straighten(way, best, gate, to);
    return best != NO_NODE;
}

/* Moves a corner as far towards `goal` as leaves both its legs clear. */
static void pull_corner(const navigator *way, point *turn, point goal) {
    for (int step = 0; step < TIGHTENING_STEPS; step++) {
        point tried = between(*turn, goal, 0.5);
        if (clear(way, turn[-1], tried) && clear(way, tried, turn[1]))
            *turn = tried;
        else
            goal = tried;
    }
}

void transit_tighten(navigator *way) {
    for (size_t i = 1; i + 1 < way->corners.count; i++) {
        point *turn = &way->corners.items[i];
        pull_corner(way, turn, nearest_on_segment((segment){turn[-1], turn[1]}, *turn));
        pull_corner(way, turn, turn[-1]);
        pull_corner(way, turn, turn[1]);
    }
}
