#include "core/library/overlap.h"

#include "core/base/sets.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* Two polygons are compared on this many pixels, where their bounds meet. Along an edge that they
 * share, rounding may put a few in both. */
enum { PIXELS = 1 << 18, PIXELS_BY_ROUNDING = 64 };

/* Polygons are merged on pixels of a millimetre, or on this many across if those are too many. */
enum { MOST_PIXELS_ACROSS = 1 << 16 };
static const double FINEST_PIXEL = 0.001;
/* Pixels. Smoothing takes the steps out of the outline, and the margin makes up for what that and
 * the steps themselves may cut off. */
static const double SMOOTHING = 1.5, MARGIN = 2.5;

typedef struct {
    oarp_shape rings;
    box bounds;
} polygon;

typedef LIST(polygon) polygon_list;
typedef LIST(oarp_ring) rings_made;

static int by_west(const void *a, const void *b) {
    double first = ((const polygon *)a)->bounds.low.x, second = ((const polygon *)b)->bounds.low.x;
    return (first > second) - (first < second);
}

static region pixels_of(arena *memory, const polygon *part, axes frame, lattice pixels) {
    segment_list edges = {.memory = memory};
    add_shape_edges(&edges, part->rings, frame);
    return region_inside(memory, pixels, &edges);
}

static bool pair_overlaps(arena *memory, const polygon *a, const polygon *b, point *where) {
    point low = {greater(a->bounds.low.x, b->bounds.low.x),
                 greater(a->bounds.low.y, b->bounds.low.y)};
    point size = {lesser(a->bounds.high.x, b->bounds.high.x) - low.x,
                  lesser(a->bounds.high.y, b->bounds.high.y) - low.y};
    if (lesser(size.x, size.y) < SHORTEST_LEG) return false;
    double pixel = greater(sqrt(size.x * size.y / PIXELS), greater(size.x, size.y) / PIXELS);
    lattice pixels = {pixel, (int32_t)(size.x / pixel) + 1, (int32_t)(size.y / pixel) + 1};
    arena *scratch = arena_open(memory);
    axes frame = {low, {1, 0}};
    region first = pixels_of(scratch, a, frame, pixels);
    region second = pixels_of(scratch, b, frame, pixels);
    region both = region_intersection(scratch, &first, &second);
    bool overlaps = region_area(&both) > PIXELS_BY_ROUNDING * pixel * pixel;
    if (overlaps) *where = plus(low, region_bounds(&both).low);
    arena_close(scratch);
    return overlaps;
}

static polygon_list polygons_of(arena *memory, oarp_shape shape) {
    polygon_list all = {.memory = memory};
    for (size_t r = 0; r < shape.ring_count; r++) {
        oarp_shape outline = {&shape.rings[r], 1};
        if (r > 0 && shape.rings[r].hole)
            LAST(&all).rings.ring_count++;
        else
            PUSH(&all, (polygon){outline, shape_bounds(outline, SAME_AXES)});
    }
    return all;
}

/* The first polygon from `b` on that overlaps `a`, or the count. They are sorted by_west. */
static size_t next_overlap(const polygon_list *all, size_t a, size_t b, point *where) {
    for (; b < all->count && all->items[b].bounds.low.x < all->items[a].bounds.high.x; b++)
        if (pair_overlaps(all->memory, &all->items[a], &all->items[b], where)) return b;
    return all->count;
}

bool polygons_overlap(arena *memory, oarp_shape shape, point *where) {
    polygon_list all = polygons_of(memory, shape);
    SORT(&all, by_west);
    for (size_t a = 0; a < all.count; a++)
        if (next_overlap(&all, a, a + 1, where) < all.count) return true;
    return false;
}

bool same_shape(oarp_shape a, oarp_shape b) {
    bool same = a.ring_count == b.ring_count;
    for (size_t r = 0; same && r < a.ring_count; r++) {
        same = a.rings[r].point_count == b.rings[r].point_count;
        for (size_t i = 0; same && i < a.rings[r].point_count; i++)
            same = same_point(a.rings[r].points[i], b.rings[r].points[i]);
    }
    return same;
}

/* Smoothing may leave a speck of a hole with no area. */
static void add_rings(rings_made *rings, oarp_shape shape) {
    for (size_t r = 0; r < shape.ring_count; r++)
        if (shape.rings[r].point_count >= 3) PUSH(rings, shape.rings[r]);
}

oarp_shape shapes_joined(arena *memory, oarp_shape first, oarp_shape second) {
    polygon_list known = polygons_of(memory, first), more = polygons_of(memory, second);
    rings_made rings = {.memory = memory};
    add_rings(&rings, first);
    for (size_t i = 0; i < more.count; i++) {
        size_t k = 0;
        while (k < known.count && !same_shape(known.items[k].rings, more.items[i].rings)) k++;
        if (k == known.count) add_rings(&rings, more.items[i].rings);
    }
    return (oarp_shape){rings.items, rings.count};
}

static oarp_shape union_of(arena *memory, const polygon_list *group) {
    box bounds = empty_box();
    for (size_t i = 0; i < group->count; i++)
        bounds =
            box_with(box_with(bounds, group->items[i].bounds.low), group->items[i].bounds.high);
    point size = minus(bounds.high, bounds.low);
    double pixel = greater(FINEST_PIXEL, greater(size.x, size.y) / MOST_PIXELS_ACROSS);
    int32_t border = (int32_t)MARGIN + 2;
    lattice pixels = {pixel, (int32_t)(size.x / pixel) + 2 * border + 1,
                      (int32_t)(size.y / pixel) + 2 * border + 1};
    axes frame = {box_grown(bounds, border * pixel).low, {1, 0}};
    arena *scratch = arena_open(memory);
    segment_list edges = {.memory = scratch};
    for (size_t i = 0; i < group->count; i++) add_shape_edges(&edges, group->items[i].rings, frame);
    region all = region_of_capsules(scratch, pixels, &edges, MARGIN * pixel);
    for (size_t i = 0; i < group->count; i++) {
        region inside = pixels_of(scratch, &group->items[i], frame, pixels);
        all = region_union(scratch, &all, &inside);
    }
    oarp_shape merged =
        shape_simplified(memory, region_outline(scratch, &all, frame), SMOOTHING * pixel);
    arena_close(scratch);
    return merged;
}

oarp_shape shape_merged(arena *memory, oarp_shape shape) {
    polygon_list all = polygons_of(memory, shape);
    SORT(&all, by_west);
    uint32_t *sets = sets_create(memory, all.count);
    point where;
    for (uint32_t a = 0; a < all.count; a++)
        for (size_t b = a; (b = next_overlap(&all, a, b + 1, &where)) < all.count;)
            sets_join(sets, a, (uint32_t)b);
    polygon_list *groups = NEW(memory, polygon_list, all.count);
    for (uint32_t i = 0; i < all.count; i++) {
        polygon_list *group = &groups[set_of(sets, i)];
        group->memory = memory;
        PUSH(group, all.items[i]);
    }
    rings_made rings = {.memory = memory};
    for (const polygon_list *group = groups; group < groups + all.count; group++)
        if (group->count > 0)
            add_rings(&rings, group->count > 1 ? union_of(memory, group) : group->items[0].rings);
    return (oarp_shape){rings.items, rings.count};
}

static double gap_between(box a, box b) {
    return hypot(greater(0, greater(a.low.x - b.high.x, b.low.x - a.high.x)),
                 greater(0, greater(a.low.y - b.high.y, b.low.y - a.high.y)));
}

bool polygon_lies_far(oarp_shape shape, box map, double *metres) {
    double width = greater(map.high.x - map.low.x, map.high.y - map.low.y);
    for (size_t r = 0; r < shape.ring_count; r++) {
        *metres = gap_between(map, shape_bounds((oarp_shape){&shape.rings[r], 1}, SAME_AXES));
        if (!shape.rings[r].hole && *metres > width) return true;
    }
    return false;
}
