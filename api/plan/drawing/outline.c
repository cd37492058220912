#include "api/plan/drawing/outline.h"

#include <math.h>
#include <stdlib.h>

#include "core/planner.h"

bool floor_outline_make(const map *source, floor_outline *outline, problem *fault) {
    *outline = (floor_outline){.shape = source->floor.shape,
                               .least = {INFINITY, INFINITY},
                               .most = {-INFINITY, -INFINITY}};
    if (source->floor.raster.free) {
        outline->traced = raster_outline(&source->floor.raster);
        if (!outline->traced) return problem_no_memory(fault);
        outline->shape = *outline->traced;
    }
    for (size_t i = 0; i < outline->shape.ring_count; i++) {
        const oarp_ring *ring = &outline->shape.rings[i];
        outline->point_count += ring->point_count;
        for (size_t j = 0; j < ring->point_count; j++) {
            oarp_point at = ring->points[j];
            outline->least =
                (oarp_point){fmin(outline->least.x, at.x), fmin(outline->least.y, at.y)};
            outline->most = (oarp_point){fmax(outline->most.x, at.x), fmax(outline->most.y, at.y)};
        }
    }
    if (outline->most.x > outline->least.x && outline->most.y > outline->least.y) return true;
    floor_outline_free(outline);
    return problem_set(fault, 422, "bad_map", "The map has no free floor to draw.");
}

void floor_outline_free(floor_outline *outline) {
    free(outline->traced);
    *outline = (floor_outline){0};
}

GEOSGeometry *outline_polygons(geos engine, const oarp_shape *shape) {
    polygon_list list = {0};
    for (size_t first = 0, end = 1; first < shape->ring_count; first = end++) {
        while (end < shape->ring_count && shape->rings[end].hole) end++;
        polygon_list_add(engine, &list,
                         polygon_of_rings(engine, shape->rings + first, end - first));
    }
    return polygons_collect(engine, &list);
}
