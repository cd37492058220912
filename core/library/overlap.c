#include "core/library/overlap.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* Two polygons are compared on this many pixels, where their bounds meet. Along an edge that they
 * share, rounding may put a few in both. */
enum { PIXELS = 1 << 18, PIXELS_BY_ROUNDING = 64 };

typedef struct {
    oarp_shape rings;
    box bounds;
} polygon;

static int by_west(const void *a, const void *b) {
    double first = ((const polygon *)a)->bounds.low.x, second = ((const polygon *)b)->bounds.low.x;
    return (first > second) - (first < second);
}

static region pixels_of(arena *memory, const polygon *own, axes frame, lattice pixels) {
    segment_list edges = {.memory = memory};
    add_shape_edges(&edges, own->rings, frame);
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

bool polygons_overlap(arena *memory, oarp_shape shape, point *where) {
    LIST(polygon) all = {.memory = memory};
    for (size_t r = 0; r < shape.ring_count; r++) {
        oarp_shape outline = {&shape.rings[r], 1};
        if (r > 0 && shape.rings[r].hole)
            LAST(&all).rings.ring_count++;
        else
            PUSH(&all, (polygon){outline, shape_bounds(outline, SAME_AXES)});
    }
    SORT(&all, by_west);
    for (size_t a = 0; a < all.count; a++)
        for (size_t b = a + 1;
             b < all.count && all.items[b].bounds.low.x < all.items[a].bounds.high.x; b++)
            if (pair_overlaps(memory, &all.items[a], &all.items[b], where)) return true;
    return false;
}
