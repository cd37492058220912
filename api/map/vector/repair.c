#include "api/map/vector/repair.h"

#include <math.h>
#include <stdlib.h>

#include "api/map/shape.h"

enum { MAX_WINDING_STEPS = 200000000 };

/* One of the regions that the rings cut the plane into. */
typedef struct {
    const GEOSGeometry *polygon;
    oarp_point inside;
    int index, winding;
} face;

static int by_height(const void *one, const void *other) {
    const face *a = one;
    const face *b = other;
    if (a->inside.y != b->inside.y) return a->inside.y < b->inside.y ? -1 : 1;
    return a->index - b->index;
}

static size_t first_at_height(const face *faces, size_t count, double y) {
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (faces[middle].inside.y < y)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* Each edge winds round the faces to its left. Returns the steps that this took. */
static size_t wind_edge(oarp_point a, oarp_point b, int sign, face *faces, size_t count) {
    size_t first = first_at_height(faces, count, fmin(a.y, b.y));
    size_t end = first_at_height(faces, count, fmax(a.y, b.y));
    for (size_t i = first; i < end; i++)
        if (faces[i].inside.x < a.x + (b.x - a.x) * (faces[i].inside.y - a.y) / (b.y - a.y))
            faces[i].winding += b.y > a.y ? sign : -sign;
    return end - first;
}

static bool wind(const oarp_shape *shape, face *faces, size_t count) {
    qsort(faces, count, sizeof *faces, by_height);
    size_t steps = 0;
    for (size_t r = 0; r < shape->ring_count; r++) {
        oarp_ring ring = shape->rings[r];
        int sign = (ring_signed_area(ring) < 0) == ring.hole ? 1 : -1;
        for (size_t i = 0; i < ring.point_count && steps <= MAX_WINDING_STEPS; i++)
            steps += wind_edge(ring.points[i], ring.points[(i + 1) % ring.point_count], sign, faces,
                               count);
    }
    return steps <= MAX_WINDING_STEPS;
}

static bool find_inside(geos engine, face *found) {
    GEOSGeometry *point = GEOSPointOnSurface_r(engine, found->polygon);
    bool done = point && GEOSGeomGetX_r(engine, point, &found->inside.x) == 1 &&
                GEOSGeomGetY_r(engine, point, &found->inside.y) == 1;
    polygons_free(engine, point);
    return done;
}

static GEOSGeometry *enclosed(geos engine, const GEOSGeometry *regions, const oarp_shape *shape) {
    int count = GEOSGetNumGeometries_r(engine, regions);
    face *faces = calloc((size_t)count + 1, sizeof *faces);
    bool done = faces != NULL;
    for (int i = 0; done && i < count; i++) {
        faces[i] = (face){.polygon = GEOSGetGeometryN_r(engine, regions, i), .index = i};
        done = find_inside(engine, &faces[i]);
    }
    done = done && wind(shape, faces, (size_t)count);
    polygon_list kept = {.failed = !done};
    for (int i = 0; done && i < count; i++)
        if (faces[i].winding > 0 || (faces[i].winding < 0 && shape->ring_count == 1))
            polygon_list_add(engine, &kept, polygons_copy(engine, faces[i].polygon));
    free(faces);
    return polygons_union(engine, &kept);
}

static GEOSGeometry *regions_of(geos engine, const GEOSGeometry *polygons) {
    GEOSGeometry *lines = GEOSBoundary_r(engine, polygons);
    GEOSGeometry *cut = lines ? GEOSUnaryUnion_r(engine, lines) : NULL;
    const GEOSGeometry *pieces = cut;
    GEOSGeometry *regions = cut ? GEOSPolygonize_r(engine, &pieces, 1) : NULL;
    polygons_free(engine, lines);
    polygons_free(engine, cut);
    return regions;
}

GEOSGeometry *polygons_made_valid(geos engine, GEOSGeometry *polygons) {
    if (!polygons || GEOSisValid_r(engine, polygons) == 1) return polygons;
    oarp_shape shape = {0};
    GEOSGeometry *regions =
        polygons_to_shape(engine, polygons, &shape) ? regions_of(engine, polygons) : NULL;
    GEOSGeometry *valid = regions ? enclosed(engine, regions, &shape) : NULL;
    shape_free(&shape);
    polygons_free(engine, regions);
    polygons_free(engine, polygons);
    return valid;
}
