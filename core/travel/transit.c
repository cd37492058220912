#include "core/travel/transit.h"

/* Visits are kept in pages, so that a short search on a large roadmap touches little memory. */
enum { PAGE = 256, VISITS_PER_CHECK = 4096, TIGHTENING_STEPS = 5, FAR_SIGHT = 3 };

static const uint32_t FROM_SOURCE = 1U << 31;
/* Weighting A*'s estimate a little breaks the many ties of a lattice. */
static const double LEANING = 1.1;

struct visit {
    uint32_t search, parent;
    float travelled;
    bool settled;
};

pose_router router_create(arena *memory, const roadmap *roads) {
    return (pose_router){.roads = roads,
                         .corners.memory = memory,
                         .pages = NEW(memory, struct visit *, roads->nodes.count / PAGE + 1),
                         .frontier.memory = memory,
                         .near.memory = memory,
                         .path.memory = memory};
}

pose_router *router_unrestricted(pose_router *router) {
    if (!router->roads->unrestricted) return router;
    if (!router->unrestricted) {
        router->unrestricted = NEW(router->path.memory, pose_router, 1);
        *router->unrestricted = router_create(router->path.memory, router->roads->unrestricted);
    }
    return router->unrestricted;
}

static inline struct visit *visit_of(pose_router *router, uint32_t node) {
    struct visit **page = &router->pages[node / PAGE];
    if (!*page) *page = NEW(router->path.memory, struct visit, PAGE);
    struct visit *visit = &(*page)[node % PAGE];
    if (visit->search != router->search)
        *visit = (struct visit){router->search, NO_NODE, INFINITY, false};
    return visit;
}

static point node_at(const pose_router *router, uint32_t node) {
    return router->roads->nodes.points[node];
}

static bool clear(const pose_router *router, point from, point to) {
    return floor_clear(router->roads->floor, from, to);
}

/* A path from the inner floor of stripes first follows them to the headland. */
static point gate_of(const pose_router *router, point at) {
    return nearest_gate(router->roads->floor->inner, at);
}

static uint32_t node_in_sight_within(pose_router *router, point at, double radius) {
    index_list *near = &router->near;
    points_near(&router->roads->nodes, at, radius, near);
    while (near->count > 0) {
        size_t nearest = 0;
        for (size_t i = 1; i < near->count; i++)
            if (squared_distance(at, node_at(router, near->items[i])) <
                squared_distance(at, node_at(router, near->items[nearest])))
                nearest = i;
        if (clear(router, at, node_at(router, near->items[nearest]))) return near->items[nearest];
        near->items[nearest] = near->items[--near->count];
    }
    return NO_NODE;
}

/* A place in a gap that only just fits may see no node but far along the gap. */
uint32_t node_in_sight(pose_router *router, point at) {
    at = gate_of(router, at);
    uint32_t node = node_in_sight_within(router, at, router->roads->link_radius);
    if (node != NO_NODE || !clear(router, at, at)) return node;
    return node_in_sight_within(router, at, FAR_SIGHT * router->roads->link_radius);
}

uint32_t node_near(pose_router *router, point at) {
    uint32_t node = node_in_sight(router, at);
    if (node == NO_NODE) points_nearest(&router->roads->nodes, at, 1, &router->near);
    return node == NO_NODE ? router->near.items[0] : node;
}

/* Leaves in router->near the nodes to try a leg to, and returns how far off they may be. */
static double gather_near(pose_router *router, point at) {
    uint32_t node = node_in_sight(router, at);
    double radius = router->roads->link_radius;
    /* That left the nodes within the radius, less some that are out of sight. */
    if (node == NO_NODE || distance(at, node_at(router, node)) <= radius) return radius;
    radius = distance(at, node_at(router, node)) + TOUCHING;
    points_near(&router->roads->nodes, at, radius, &router->near);
    return radius;
}

uint32_t region_at(pose_router *router, point at) {
    uint32_t node = node_in_sight(router, at);
    if (node == NO_NODE && router->roads->unrestricted)
        return region_at(router_unrestricted(router), at);
    return node == NO_NODE ? NO_REGION : router->roads->regions[node];
}

uint32_t region_near(pose_router *router, point at) {
    enum { NODES_TRIED = 24 };
    uint32_t joined = region_at(router, at);
    if (joined != NO_REGION || !router->roads->poses) return joined;
    points_nearest(&router->roads->nodes, at, NODES_TRIED, &router->near);
    for (size_t i = 0; i < router->near.count; i++)
        if (floor_sees(router->roads->floor, at, node_at(router, router->near.items[i])))
            return router->roads->regions[router->near.items[i]];
    return NO_REGION;
}

uint32_t pass_join_roadmap(pose_router *router, segment *pass) {
    double step = router->roads->link_radius / 4;
    uint32_t first = region_at(router, pass->from), last = region_at(router, pass->to);
    while (first == NO_REGION || first != last) {
        if (distance(pass->from, pass->to) < step + 2 * SHORTEST_LEG) return NO_REGION;
        point *end = first == NO_REGION ? &pass->from : &pass->to;
        *end = stepped(*end, direction_to(*end, between(pass->from, pass->to, 0.5)), step);
        *(first == NO_REGION ? &first : &last) = region_at(router, *end);
    }
    return first;
}

static double estimate(point at, const point *goal) {
    return goal ? LEANING * distance(at, *goal) : 0;
}

static inline void offer(pose_router *router, uint32_t node, uint32_t parent, double travelled,
                         const point *goal) {
    struct visit *visit = visit_of(router, node);
    if (visit->settled || travelled >= visit->travelled) return;
    visit->travelled = (float)travelled;
    visit->parent = parent;
    heap_push(&router->frontier, travelled + estimate(node_at(router, node), goal), node);
}

/* Returns the nearest node that is not yet settled, or NO_NODE. Legs from the source are marked in
 * the frontier, and tested only now, as most never come to the front. */
static uint32_t settle_next(pose_router *router, double furthest) {
    while (router->frontier.count > 0) {
        heap_entry next = heap_pop(&router->frontier);
        if (next.key > furthest) break;
        uint32_t node = next.value & ~FROM_SOURCE;
        struct visit *visit = visit_of(router, node);
        if (visit->settled) continue;
        if (next.value & FROM_SOURCE) {
            if (!clear(router, router->source_gate, node_at(router, node))) continue;
            visit->travelled = (float)distance(router->source_gate, node_at(router, node));
            visit->parent = NO_NODE;
        }
        visit->settled = true;
        return node;
    }
    return NO_NODE;
}

static void offer_links(pose_router *router, uint32_t node, const point *goal) {
    const buckets *links = &router->roads->links;
    double travelled = visit_of(router, node)->travelled;
    for (uint32_t i = links->starts[node]; i < links->starts[node + 1]; i++)
        offer(router, links->members[i], node, travelled + router->roads->lengths[i], goal);
}

double router_spread_from_nodes(pose_router *router, const index_list *sources, size_t most) {
    router->search++;
    router->frontier.count = 0;
    for (size_t i = 0; i < sources->count; i++) offer(router, sources->items[i], NO_NODE, 0, NULL);
    for (uint32_t node; (node = settle_next(router, INFINITY)) != NO_NODE; most--) {
        if (most == 0) return visit_of(router, node)->travelled;
        offer_links(router, node, NULL);
    }
    return INFINITY;
}

/* A*, or with no goal Dijkstra's search. Returns the last node before the goal, or NO_NODE. */
static uint32_t search(pose_router *router, point source, const point *goal, double longest) {
    const roadmap *roads = router->roads;
    router->search++;
    router->source = source;
    router->source_gate = source = gate_of(router, source);
    router->frontier.count = 0;
    double sight = goal ? gather_near(router, *goal) : 0;
    if (goal && router->near.count == 0) return NO_NODE;
    gather_near(router, source);
    for (size_t i = 0; i < router->near.count; i++) {
        point at = node_at(router, router->near.items[i]);
        heap_push(&router->frontier, distance(source, at) + estimate(at, goal),
                  router->near.items[i] | FROM_SOURCE);
    }
    for (size_t visits = 1;; visits++) {
        if (visits % VISITS_PER_CHECK == 0) check_cancelled(router->path.memory);
        uint32_t node = settle_next(router, LEANING * (longest + roads->link_radius));
        if (node == NO_NODE) return NO_NODE;
        point at = node_at(router, node);
        if (goal && squared_distance(at, *goal) <= sight * sight && clear(router, *goal, at))
            return node;
        offer_links(router, node, goal);
    }
}

/* The path runs backwards. Gives a far point of it that is in sight of the point at `from`. */
static size_t far_in_sight(const pose_router *router, size_t from) {
    const point *path = router->path.items;
    size_t seen = from - 1;
    for (size_t stride = 1, misses = 0, tried = seen; tried > 0 && misses < 3;) {
        tried -= stride < tried ? stride : tried;
        if (clear(router, path[from], path[tried])) {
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
static void add_corner(pose_router *router, point next) {
    point_list *corners = &router->corners;
    while (corners->count >= 2) {
        point *last = &LAST(corners), meeting;
        if (clear(router, last[-1], next)) {
            corners->count--;
            continue;
        }
        if (corners->count < 3 ||
            !lines_meet((axes){last[-2], direction_to(last[-2], last[-1])},
                        (axes){next, direction_to(next, *last)}, &meeting) ||
            distance(last[-1], meeting) + distance(meeting, *last) >
                distance(last[-1], *last) + 2 * router->roads->floor->robot.tool.width ||
            !clear(router, last[-2], meeting) || !clear(router, meeting, next))
            break;
        last[-1] = meeting;
        corners->count--;
    }
    PUSH(corners, next);
}

static void straighten(pose_router *router, uint32_t last_node, point gate, point goal) {
    router->path.count = 0;
    PUSH(&router->path, goal);
    if (!same_point(gate, goal)) PUSH(&router->path, gate);
    for (uint32_t node = last_node; node != NO_NODE; node = visit_of(router, node)->parent)
        PUSH(&router->path, node_at(router, node));
    if (!same_point(router->source_gate, router->source)) PUSH(&router->path, router->source_gate);
    PUSH(&router->path, router->source);
    router->corners.count = 0;
    PUSH(&router->corners, router->source);
    for (size_t at = router->path.count - 1; at > 0;) {
        at = far_in_sight(router, at);
        add_corner(router, router->path.items[at]);
    }
}

static bool go_straight(pose_router *router, point from, point to) {
    router->corners.count = 0;
    PUSH(&router->corners, from);
    PUSH(&router->corners, to);
    return clear(router, from, to);
}

bool transit_find(pose_router *router, point from, point to, double longest) {
    if (go_straight(router, from, to)) return true;
    point gate = gate_of(router, to);
    uint32_t last_node = search(router, from, &gate, longest);
    if (last_node != NO_NODE) straighten(router, last_node, gate, to);
    return last_node != NO_NODE;
}

void router_spread(pose_router *router, point source) { search(router, source, NULL, INFINITY); }

double distance_from_source(pose_router *router, uint32_t node) {
    return visit_of(router, node)->travelled;
}

bool transit_from_source(pose_router *router, point to) {
    if (go_straight(router, router->source, to)) return true;
    point gate = gate_of(router, to);
    gather_near(router, gate);
    uint32_t best = NO_NODE;
    double least = INFINITY;
    for (size_t i = 0; i < router->near.count; i++) {
        uint32_t node = router->near.items[i];
        double length = visit_of(router, node)->travelled + distance(node_at(router, node), gate);
        if (length >= least || !clear(router, gate, node_at(router, node))) continue;
        least = length;
        best = node;
    }
    if (best != NO_NODE) straighten(router, best, gate, to);
    return best != NO_NODE;
}

/* Moves a corner as far towards `goal` as leaves both its legs clear. */
static void pull_corner(const pose_router *router, point *turn, point goal) {
    for (int step = 0; step < TIGHTENING_STEPS; step++) {
        point tried = between(*turn, goal, 0.5);
        if (clear(router, turn[-1], tried) && clear(router, tried, turn[1]))
            *turn = tried;
        else
            goal = tried;
    }
}

void transit_tighten(pose_router *router) {
    for (size_t i = 1; i + 1 < router->corners.count; i++) {
        point *turn = &router->corners.items[i];
        pull_corner(router, turn, nearest_on_segment((segment){turn[-1], turn[1]}, *turn));
        pull_corner(router, turn, turn[-1]);
        pull_corner(router, turn, turn[1]);
    }
}
