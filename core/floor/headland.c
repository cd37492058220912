#include "core/floor/headland.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"

/* In spacings. A link between two stripes then clears a rim that is curved. */
static const double MARGIN = 0.15;
/* A sine: as much as rounding may turn a leg that is a few centimetres long. */
static const double PARALLEL = 1e-3;

inner_floor *inner_floor_create(arena *memory, const region *pixels, point direction,
                                double spacing) {
    arena *scratch = arena_open(memory);
    segment_list edges = {.memory = scratch};
    double pixel = pixels->lattice.pixel, margin = greater(MARGIN * spacing, 2 * pixel);
    add_shape_edges(&edges,
                    shape_simplified(scratch, region_outline(scratch, pixels, SAME_AXES),
                                     greater(pixel, margin / 4)),
                    SAME_AXES);
    box bounds = box_grown(region_bounds(pixels), spacing + margin);
    inner_floor *inner = NEW(memory, inner_floor, 1);
    *inner =
        (inner_floor){direction, *pixels, wall_index_build(memory, &edges, bounds, 4 * spacing),
                      margin, distance(bounds.low, bounds.high)};
    arena_close(scratch);
    return inner;
}

bool runs_with_stripes(const inner_floor *inner, point direction) {
    return fabs(cross(inner->direction, direction)) < PARALLEL;
}

bool inner_allows_line(const inner_floor *inner, point from, point to) {
    return distance(from, to) < SHORTEST_LEG || runs_with_stripes(inner, direction_to(from, to)) ||
           (!region_holds(&inner->pixels, between(from, to, 0.5)) &&
            walls_clear(&inner->edges, (segment){from, to}, WAYPOINT_STEP));
}

bool inner_allows_arc(const inner_floor *inner, const leg_shape *arc) {
    enum { PLACES_TRIED = 6 };
    point step = direction_at(arc->turn / (PLACES_TRIED - 1)),
          outwards = minus(arc->from, arc->centre);
    for (int i = 0; i < PLACES_TRIED; i++, outwards = rotated(outwards, step))
        if (region_holds(&inner->pixels, plus(arc->centre, outwards))) return false;
    return true;
}

point gate_ahead(const inner_floor *inner, point at, point direction) {
    for (double gone = 0; gone < inner->extent;) {
        point here = stepped(at, direction, gone);
        if (walls_clear(&inner->edges, (segment){here, here}, inner->margin)) {
            if (!region_holds(&inner->pixels, here)) return here;
            gone +=
                walls_reach(&inner->edges, (segment){here, stepped(here, direction, inner->extent)},
                            inner->margin);
        }
        gone += inner->margin / 2;
    }
    return at;
}

point nearest_gate(const inner_floor *inner, point at) {
    if (!inner || !region_holds(&inner->pixels, at)) return at;
    point ahead = gate_ahead(inner, at, inner->direction),
          behind = gate_ahead(inner, at, scaled(inner->direction, -1));
    return squared_distance(at, ahead) <= squared_distance(at, behind) ? ahead : behind;
}
