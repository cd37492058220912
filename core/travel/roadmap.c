#include "core/travel/roadmap.h"

#include "core/base/sets.h"

enum { NODES_PER_CHECK = 1024, MOST_LATTICE_NODES = 150000 };
static const double DEEPEST_PASSED = 0.25; /* in tools; a deeper nook gets a node */

/* The tip of a nook that a chord to the ring's point `last` would pass by, or else `last`. */
static size_t nook_or_end(const floor_model *floor, const oarp_ring *ring, point at, size_t next,
                          size_t last) {
    segment chord = {at, ring->points[last % ring->point_count]};
    double deepest = pow(DEEPEST_PASSED * floor->robot.tool.width, 2);
    size_t tip = last;
    for (size_t i = next; i < last; i++) {
        double depth =
            squared_distance(ring->points[i], nearest_on_segment(chord, ring->points[i]));
        if (depth > deepest) tip = i;
        deepest = greater(deepest, depth);
    }
    return tip;
}

/* Walks the ring in chords of up to `step`, shorter where a longer one would cut a corner or pass a
 * nook. */
static void add_ring_nodes(point_list *nodes, const floor_model *floor, const oarp_ring *ring,
                           double step) {
    point at = ring->points[0];
    for (size_t next = 1; next <= ring->point_count;) {
        PUSH(nodes, at);
        point ahead = ring->points[next % ring->point_count];
        if (distance(at, ahead) > step) {
            at = between(at, ahead, 1 / ceil(distance(at, ahead) / step));
            continue;
        }
        size_t last = next;
        while (last < ring->point_count &&
               squared_distance(at, ring->points[(last + 1) % ring->point_count]) <= step * step)
            last++;
        while (last > next) {
            size_t tip = nook_or_end(floor, ring, at, next, last);
            if (tip == last && floor_clear(floor, at, ring->points[last % ring->point_count]))
                break;
            last = tip < last ? tip : next + (last - next) * 2 / 3;
        }
        at = ring->points[last % ring->point_count];
        next = last + 1;
    }
}

static void add_lattice_nodes(point_list *nodes, const region *drivable, double step) {
    double pixel = drivable->lattice.pixel;
    int32_t stride = (int32_t)greater(step / pixel, 1);
    for (int32_t row = stride / 2; row < drivable->lattice.rows; row += stride) {
        for (uint32_t i = drivable->starts[row]; i < drivable->starts[row + 1]; i++) {
            pixel_run run = drivable->runs.items[i];
            for (int32_t column = (run.from + stride - 1) / stride * stride; column < run.to;
                 column += stride)
                PUSH(nodes, scaled((point){column + 0.5, row + 0.5}, pixel));
        }
    }
}

/* The last nodes are the ends of the crossings. */
static void link_nodes(arena *memory, roadmap *roads, size_t crossings) {
    const point *nodes = roads->nodes.points;
    size_t count = roads->nodes.count;
    arena *scratch = arena_open(memory);
    index_list near = {.memory = scratch}, ends = {.memory = scratch};
    roads->regions = sets_create(memory, count);
    for (uint32_t node = 0; node < count; node++) {
        if (node % NODES_PER_CHECK == 0) check_cancelled(memory);
        points_near(&roads->nodes, nodes[node], roads->link_radius, &near);
        if (count - node <= 2 * crossings && (count - node) % 2 == 0) PUSH(&near, node + 1);
        for (size_t i = 0; i < near.count; i++) {
            uint32_t other = near.items[i];
            if (other <= node || !floor_clear(roads->floor, nodes[node], nodes[other])) continue;
            PUSH(&ends, node);
            PUSH(&ends, other);
            sets_join(roads->regions, node, other);
        }
    }
    sets_number(roads->regions, count);
    roads->links = buckets_fill(memory, ends.items, ends.count, count);
    roads->lengths = NEW(memory, float, ends.count);
    for (size_t i = 0; i < ends.count; i++) {
        uint32_t end = roads->links.members[i];
        roads->links.members[i] = ends.items[end ^ 1];
        roads->lengths[i] = (float)distance(nodes[ends.items[end]], nodes[ends.items[end ^ 1]]);
    }
    arena_close(scratch);
}

roadmap *roadmap_build(arena *memory, const floor_model *floor, const segment_list *crossings) {
    double step = greater(2 * floor->robot.tool.width, 3 * floor->drivable.lattice.pixel);
    step = greater(step, sqrt(region_area(&floor->drivable) / MOST_LATTICE_NODES));
    point_list nodes = {.memory = memory};
    for (size_t r = 0; r < floor->drivable_rim.ring_count; r++) {
        check_cancelled(memory);
        add_ring_nodes(&nodes, floor, &floor->drivable_rim.rings[r], step);
    }
    add_lattice_nodes(&nodes, &floor->drivable, step);
    for (size_t i = 0; i < crossings->count; i++) {
        PUSH(&nodes, crossings->items[i].from);
        PUSH(&nodes, crossings->items[i].to);
    }

    roadmap *roads = NEW(memory, roadmap, 1);
    roads->floor = floor;
    roads->nodes = point_index_build(memory, nodes.items, nodes.count);
    roads->link_radius = 1.45 * step;
    link_nodes(memory, roads, crossings->count);
    return roads;
}
