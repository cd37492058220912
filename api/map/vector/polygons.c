#include "api/map/vector/polygons.h"

#include <stdlib.h>

#include "api/map/shape.h"

enum { MANY_PARTS = 1000, LONGEST_MITRE = 2 /* half widths */ };

void polygons_free(geos engine, GEOSGeometry *polygons) {
    if (polygons) GEOSGeom_destroy_r(engine, polygons);
}

GEOSGeometry *polygons_copy(geos engine, const GEOSGeometry *polygons) {
    return polygons ? GEOSGeom_clone_r(engine, polygons) : NULL;
}

double polygons_area(geos engine, const GEOSGeometry *polygons) {
    double area = 0;
    return polygons && GEOSArea_r(engine, polygons, &area) ? area : 0;
}

static GEOSGeometry **items_of(const polygon_list *list) { return (void *)list->items.data; }

void polygon_list_append(geos engine, polygon_list *list, GEOSGeometry *item) {
    if (item) buffer_append(&list->items, &item, sizeof(GEOSGeometry *));
    if (item && !list->items.failed) {
        list->count++;
        return;
    }
    polygons_free(engine, item);
    list->failed = true;
}

static bool is_polygon(geos engine, const GEOSGeometry *part) {
    return part && GEOSGeomTypeId_r(engine, part) == GEOS_POLYGON && !GEOSisEmpty_r(engine, part);
}

/* The list holds single polygons. Where areas only touch, GEOS also gives lines: they go here. */
void polygon_list_add(geos engine, polygon_list *list, GEOSGeometry *polygons) {
    if (!polygons || is_polygon(engine, polygons)) {
        polygon_list_append(engine, list, polygons);
        return;
    }
    for (int i = 0; i < GEOSGetNumGeometries_r(engine, polygons); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(engine, polygons, i);
        if (is_polygon(engine, part))
            polygon_list_append(engine, list, polygons_copy(engine, part));
    }
    polygons_free(engine, polygons);
}

static void discard(geos engine, polygon_list *list) {
    for (size_t i = 0; i < list->count; i++) polygons_free(engine, items_of(list)[i]);
}

GEOSGeometry *geometries_collect(geos engine, polygon_list *list, int type) {
    GEOSGeometry *all = NULL;
    if (list->failed)
        discard(engine, list);
    else
        all = GEOSGeom_createCollection_r(engine, type, items_of(list), (unsigned)list->count);
    buffer_free(&list->items);
    *list = (polygon_list){0};
    return all;
}

GEOSGeometry *polygons_collect(geos engine, polygon_list *list) {
    return geometries_collect(engine, list, GEOS_MULTIPOLYGON);
}

GEOSGeometry *polygons_union(geos engine, polygon_list *list) {
    size_t count = list->count;
    GEOSGeometry *all = polygons_collect(engine, list);
    if (!all || count < 2 || GEOSisValid_r(engine, all) == 1) return all;
    GEOSGeometry *merged = GEOSUnaryUnion_r(engine, all);
    polygons_free(engine, all);
    return merged;
}

static GEOSCoordSequence *sequence_of(geos engine, oarp_ring ring, bool closed) {
    unsigned count = (unsigned)ring.point_count + closed;
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(engine, count, 2);
    for (unsigned i = 0; points && i < count; i++) {
        oarp_point point = ring.points[i < ring.point_count ? i : 0];
        GEOSCoordSeq_setXY_r(engine, points, i, point.x, point.y);
    }
    return points;
}

static GEOSGeometry *closed_ring(geos engine, oarp_ring ring) {
    GEOSCoordSequence *points = sequence_of(engine, ring, true);
    return points ? GEOSGeom_createLinearRing_r(engine, points) : NULL;
}

static int scale_vertex(double *x, double *y, void *context) {
    const oarp_point *factor = context;
    *x *= factor->x;
    *y *= factor->y;
    return 1;
}

/* Takes over the geometry. */
static GEOSGeometry *rescaled(geos engine, GEOSGeometry *given, oarp_point factor) {
    if (!given || (factor.x == 1 && factor.y == 1)) return given;
    GEOSGeometry *result = GEOSGeom_transformXY_r(engine, given, scale_vertex, &factor);
    polygons_free(engine, given);
    return result;
}

GEOSGeometry *line_of_points(geos engine, oarp_ring line) {
    GEOSCoordSequence *points = sequence_of(engine, line, false);
    if (!points) return NULL;
    return line.point_count == 1 ? GEOSGeom_createPoint_r(engine, points)
                                 : GEOSGeom_createLineString_r(engine, points);
}

GEOSGeometry *polygons_along(geos engine, oarp_ring line, double width, int ends,
                             oarp_point scale) {
    GEOSGeometry *path = rescaled(engine, line_of_points(engine, line), scale);
    GEOSGeometry *strip = path ? GEOSBufferWithStyle_r(engine, path, width / 2, 1, ends,
                                                       GEOSBUF_JOIN_MITRE, LONGEST_MITRE)
                               : NULL;
    polygons_free(engine, path);
    return rescaled(engine, strip, (oarp_point){1 / scale.x, 1 / scale.y});
}

GEOSGeometry *polygon_of_rings(geos engine, const oarp_ring *rings, size_t count) {
    polygon_list list = {0};
    for (size_t i = 0; i < count; i++)
        polygon_list_append(engine, &list, closed_ring(engine, rings[i]));
    GEOSGeometry *polygon = NULL;
    if (list.failed || list.count == 0)
        discard(engine, &list);
    else
        polygon = GEOSGeom_createPolygon_r(engine, items_of(&list)[0], items_of(&list) + 1,
                                           (unsigned)count - 1);
    buffer_free(&list.items);
    return polygon;
}

typedef GEOSGeometry *(*operation)(geos, const GEOSGeometry *, const GEOSGeometry *);

static GEOSGeometry *combine(geos engine, operation apply, GEOSGeometry *a, GEOSGeometry *b) {
    polygon_list parts = {0};
    polygon_list_add(engine, &parts, a && b ? apply(engine, a, b) : NULL);
    polygons_free(engine, a);
    polygons_free(engine, b);
    return polygons_collect(engine, &parts);
}

typedef struct {
    geos engine;
    polygon_list found;
} tree_search;

static void on_found(void *polygon, void *context) {
    tree_search *search = context;
    polygon_list_append(search->engine, &search->found, polygons_copy(search->engine, polygon));
}

/* For each hole that it makes, GEOS tries every outline. So many parts are taken one at a time. */
static GEOSGeometry *minus_by_part(geos engine, GEOSGeometry *polygons, GEOSGeometry *removed) {
    GEOSSTRtree *tree = GEOSSTRtree_create_r(engine, TREE_BRANCHES);
    for (int i = 0; tree && i < GEOSGetNumGeometries_r(engine, removed); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(engine, removed, i);
        GEOSSTRtree_insert_r(engine, tree, part, (void *)part);
    }
    polygon_list left = {.failed = !tree};
    for (int i = 0; tree && i < GEOSGetNumGeometries_r(engine, polygons); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(engine, polygons, i);
        tree_search search = {.engine = engine};
        GEOSSTRtree_query_r(engine, tree, part, on_found, &search);
        polygon_list_add(engine, &left,
                         combine(engine, GEOSDifference_r, polygons_copy(engine, part),
                                 polygons_collect(engine, &search.found)));
    }
    if (tree) GEOSSTRtree_destroy_r(engine, tree);
    polygons_free(engine, polygons);
    polygons_free(engine, removed);
    return polygons_union(engine, &left);
}

static bool has_many_parts(geos engine, const GEOSGeometry *polygons) {
    return polygons && GEOSGetNumGeometries_r(engine, polygons) > MANY_PARTS;
}

GEOSGeometry *polygons_minus(geos engine, GEOSGeometry *polygons, GEOSGeometry *removed) {
    if (has_many_parts(engine, polygons) && has_many_parts(engine, removed))
        return minus_by_part(engine, polygons, removed);
    if (!removed || GEOSisEmpty_r(engine, removed) != 1)
        return combine(engine, GEOSDifference_r, polygons, removed);
    polygons_free(engine, removed);
    return polygons;
}

GEOSGeometry *polygons_within(geos engine, GEOSGeometry *polygons, GEOSGeometry *fence) {
    return combine(engine, GEOSIntersection_r, polygons, fence);
}

static bool add_ring(geos engine, const GEOSGeometry *ring, bool hole, flat_shape *flat) {
    const GEOSCoordSequence *sequence = ring ? GEOSGeom_getCoordSeq_r(engine, ring) : NULL;
    unsigned size = 0;
    if (!sequence || !GEOSCoordSeq_getSize_r(engine, sequence, &size) || size == 0) return false;
    oarp_point *points = malloc(size * sizeof *points);
    if (!points) return false;
    size_t count = 0;
    for (unsigned i = 0; i < size; i++) {
        oarp_point *next = &points[count];
        GEOSCoordSeq_getXY_r(engine, sequence, i, &next->x, &next->y);
        if (count == 0 || next->x != next[-1].x || next->y != next[-1].y) count++;
    }
    if (count > 3) flat_shape_add(flat, (oarp_ring){points, count - 1, hole});
    free(points);
    return true;
}

bool polygons_to_shape(geos engine, const GEOSGeometry *polygons, oarp_shape *shape) {
    flat_shape flat = {0};
    bool done = polygons != NULL;
    for (int i = 0; done && i < GEOSGetNumGeometries_r(engine, polygons); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(engine, polygons, i);
        if (!is_polygon(engine, part)) continue;
        done = add_ring(engine, GEOSGetExteriorRing_r(engine, part), false, &flat);
        for (int hole = 0; done && hole < GEOSGetNumInteriorRings_r(engine, part); hole++)
            done = add_ring(engine, GEOSGetInteriorRingN_r(engine, part, hole), true, &flat);
    }
    done = done && shape_from_flat(&flat, shape);
    flat_shape_free(&flat);
    return done;
}
