#include "api/map/vector/nesting.h"

#include <math.h>
#include <stdlib.h>

#include "api/map/shape.h"

typedef struct {
    oarp_ring ring;
    double area;
    extent box;
    size_t index, outline; /* an outline is its own */
} nested_ring;

static int by_size(const void *one, const void *other) {
    const nested_ring *a = one;
    const nested_ring *b = other;
    if (fabs(a->area) != fabs(b->area)) return fabs(a->area) > fabs(b->area) ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static int by_outline(const void *one, const void *other) {
    const nested_ring *a = one;
    const nested_ring *b = other;
    if (a->outline != b->outline) return a->outline < b->outline ? -1 : 1;
    return by_size(one, other);
}

/* A hole may touch its outline at a corner, so the middle of an edge is tested. */
static oarp_point point_on(oarp_ring ring) {
    oarp_point a = ring.points[0];
    oarp_point b = ring.points[ring.point_count > 1];
    return (oarp_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

/* The smallest of the `count` outlines that holds the hole, else the largest that is near it, else
 * the hole itself: it was only wound the wrong way. */
static size_t outline_of(const nested_ring *rings, const size_t *outlines, size_t count,
                         size_t hole, long *steps_left) {
    size_t found = hole;
    for (size_t i = count; i-- > 0 && --*steps_left > 0;) {
        const nested_ring *outline = &rings[outlines[i]];
        if (!extents_meet(outline->box, rings[hole].box)) continue;
        found = outlines[i];
        if (i == 0) break;
        *steps_left -= (long)outline->ring.point_count;
        if (ring_contains(outline->ring, point_on(rings[hole].ring))) break;
    }
    return found;
}

/* The largest ring is an outline. Going by its winding also reads files that have them reversed. */
static void nest(nested_ring *rings, size_t count, size_t *outlines, long *steps_left) {
    qsort(rings, count, sizeof *rings, by_size);
    size_t outline_count = 0;
    for (size_t i = 0; i < count; i++) {
        bool reversed = (rings[i].area < 0) != (rings[0].area < 0);
        rings[i].outline = reversed ? outline_of(rings, outlines, outline_count, i, steps_left) : i;
        rings[i].ring.hole = rings[i].outline != i;
        if (!rings[i].ring.hole) outlines[outline_count++] = i;
    }
    qsort(rings, count, sizeof *rings, by_outline);
}

static bool draw(sketch *drawn, oarp_ring ring) {
    return sketch_add_ring(drawn, ring.hole ? RING_HOLE : RING_OUTLINE, ring.points,
                           ring.point_count);
}

bool draw_nested_rings(sketch *drawn, const oarp_ring *rings, size_t count, long *steps_left) {
    if (count == 0) return true;
    nested_ring *nested = malloc(count * sizeof *nested);
    size_t *outlines = malloc(count * sizeof *outlines);
    bool done = nested && outlines;
    if (!done) problem_no_memory(drawn->in->fault);
    for (size_t i = 0; done && i < count; i++) {
        double area = ring_signed_area(rings[i]);
        nested[i] = (nested_ring){rings[i], isfinite(area) ? area : 0,
                                  extent_of(rings[i].points, rings[i].point_count), i, i};
    }
    if (done) nest(nested, count, outlines, steps_left);
    if (done && *steps_left <= 0)
        done = refuse_size(drawn->in, NAN,
                           "has too many parts and holes in one shape. Split it into "
                           "single parts, or export it as GeoJSON.");
    for (size_t i = 0; done && i < count; i++) done = draw(drawn, nested[i].ring);
    free(nested);
    free(outlines);
    return done;
}
