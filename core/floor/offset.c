#include "core/floor/offset.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* Pixels. Below this, the exact way is as quick. */
static const double LEAST_RADIUS_BY_OUTLINE = 20;

/* Adds a band along the outline, or takes it away. */
static region with_band(arena *memory, const region *set, double radius,
                        region (*combine)(arena *, const region *, const region *)) {
    arena *scratch = arena_open(memory);
    double pixel = set->lattice.pixel;
    segment_list edges = {.memory = scratch};
    /* A slanted edge's steps stray from a chord by up to a pixel's diagonal. */
    add_shape_edges(&edges,
                    shape_simplified(scratch, region_outline(scratch, set, SAME_AXES), 1.5 * pixel),
                    SAME_AXES);
    region band = region_of_capsules(scratch, set->lattice, &edges, (radius - 0.5) * pixel);
    region result = combine(memory, set, &band);
    arena_close(scratch);
    return result;
}

region region_outset(arena *memory, const region *set, double radius) {
    if (radius < LEAST_RADIUS_BY_OUTLINE) return region_grown(memory, set, radius);
    return with_band(memory, set, radius, region_union);
}

region region_inset(arena *memory, const region *set, double radius) {
    if (radius < LEAST_RADIUS_BY_OUTLINE) return region_shrunk(memory, set, radius);
    return with_band(memory, set, radius, region_difference);
}
