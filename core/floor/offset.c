#include "core/floor/offset.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* Pixels. Below this, the exact way is as quick. */
static const double LEAST_RADIUS_BY_OUTLINE = 20;

static region band_along_outline(arena *memory, const region *set, double radius) {
    double pixel = set->lattice.pixel;
    segment_list edges = {.memory = memory};
    /* A slanted edge's steps stray from a chord by up to a pixel's diagonal. */
    add_shape_edges(&edges,
                    shape_simplified(memory, region_outline(memory, set, SAME_AXES), 1.5 * pixel),
                    SAME_AXES);
    return region_of_capsules(memory, set->lattice, &edges, (radius - 0.5) * pixel);
}

region region_outset(arena *memory, const region *set, double radius) {
    if (radius < LEAST_RADIUS_BY_OUTLINE) return region_grown(memory, set, radius);
    arena *scratch = arena_open(memory);
    region band = band_along_outline(scratch, set, radius),
           grown = region_union(memory, set, &band);
    arena_close(scratch);
    return grown;
}

region region_inset(arena *memory, const region *set, double radius) {
    if (radius < LEAST_RADIUS_BY_OUTLINE) return region_shrunk(memory, set, radius);
    arena *scratch = arena_open(memory);
    region band = band_along_outline(scratch, set, radius),
           shrunk = region_difference(memory, set, &band);
    arena_close(scratch);
    return shrunk;
}
