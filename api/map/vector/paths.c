#include "api/map/vector/paths.h"

#include "api/map/shape.h"
#include "api/map/vector/overlay.h"

#define STRIP_WIDTH 0.2 /* metres: enough to be seen in a picture, and less than any mower */
#define WOBBLE 0.02     /* metres: what a recorded path strays by is no bend */

static bool is_area(area_role role) { return role == ROLE_WORK || role == ROLE_DRIVE_ONLY; }

/* As it was drawn, and not as a table's corners are closed. */
static oarp_ring line_of_path(const sketch *drawn, size_t ring) {
    return sketch_feature_of(drawn, ring)->details.is_closed_by_reader
               ? sketch_ring_at(drawn, ring)
               : sketch_line_at(drawn, ring);
}

static bool check_size(const sketch *drawn) {
    size_t count = 0;
    for (size_t i = 0; i < drawn->ring_count; i++)
        if (sketch_rings(drawn)[i].role == ROLE_PATH) count += sketch_rings(drawn)[i].count;
    return count <= MAX_PATH_POINTS ||
           refuse_size(drawn->in, MAX_PATH_POINTS,
                       "has too many points in its paths; the limit is %d. Simplify them.",
                       MAX_PATH_POINTS);
}

static GEOSGeometry *lines_outside_areas(const piece_list *pieces) {
    geos engine = pieces->engine;
    polygon_list areas = {0}, paths = {0};
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        area_role role = *role_of_piece(pieces, one);
        if (is_area(role)) polygon_list_add(engine, &areas, polygons_copy(engine, one->polygons));
        if (role == ROLE_PATH)
            polygon_list_append(engine, &paths,
                                line_of_points(engine, line_of_path(pieces->drawn, one->ring)));
    }
    GEOSGeometry *lines = geometries_collect(engine, &paths, GEOS_MULTILINESTRING);
    GEOSGeometry *floor = polygons_union(engine, &areas);
    GEOSGeometry *outside = lines && floor ? GEOSDifference_r(engine, lines, floor) : NULL;
    GEOSGeometry *merged = outside ? GEOSLineMerge_r(engine, outside) : NULL;
    polygons_free(engine, lines);
    polygons_free(engine, floor);
    polygons_free(engine, outside);
    return merged;
}

static GEOSGeometry *barred_ground(const piece_list *pieces) {
    geos engine = pieces->engine;
    const sketch *drawn = pieces->drawn;
    polygon_list barred = {0};
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring ring = sketch_ring_at(drawn, i);
        if (ring.hole && ring.point_count > 0 && is_area(sketch_rings(drawn)[i].role))
            add_hole(engine, drawn, ring, &barred);
    }
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        if (*role_of_piece(pieces, one) == ROLE_FENCE)
            polygon_list_add(
                engine, &barred,
                polygons_minus(engine, everywhere(engine), polygons_copy(engine, one->polygons)));
    return polygons_union(engine, &barred);
}

/* Replaces `points`. It is empty if out of memory. */
static oarp_ring points_of(geos engine, const GEOSGeometry *line, buffer *points) {
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(engine, line);
    unsigned count = 0;
    if (sequence) GEOSCoordSeq_getSize_r(engine, sequence, &count);
    points->size = 0;
    for (unsigned i = 0; i < count; i++) {
        oarp_point at = {0, 0};
        GEOSCoordSeq_getXY_r(engine, sequence, i, &at.x, &at.y);
        buffer_append(points, &at, sizeof at);
    }
    return (oarp_ring){(const void *)points->data, points->failed ? 0 : count, false};
}

static GEOSGeometry *strips_along(const piece_list *pieces, const GEOSGeometry *lines) {
    geos engine = pieces->engine;
    polygon_list strips = {0};
    buffer points = {0};
    for (int i = 0; i < GEOSGetNumGeometries_r(engine, lines); i++) {
        oarp_ring line = points_of(engine, GEOSGetGeometryN_r(engine, lines, i), &points);
        polygon_list_add(
            engine, &strips,
            polygons_along(engine, line, STRIP_WIDTH, GEOSBUF_CAP_SQUARE, pieces->drawn->scale));
    }
    strips.failed |= points.failed;
    buffer_free(&points);
    return polygons_union(engine, &strips);
}

bool paths_lay(piece_list *pieces, path_network *network) {
    geos engine = pieces->engine;
    *network = (path_network){0};
    if (!sketch_has_role(pieces->drawn, ROLE_PATH)) return true;
    if (!check_size(pieces->drawn)) return false;
    GEOSGeometry *lines = lines_outside_areas(pieces), *strips = NULL;
    if (!lines) return refuse_flawed(pieces->drawn->in);
    if (GEOSisEmpty_r(engine, lines) == 0) {
        *network = (path_network){lines, barred_ground(pieces)};
        strips = polygons_minus(engine, strips_along(pieces, lines),
                                polygons_copy(engine, network->barred));
        if (!strips) return refuse_flawed(pieces->drawn->in);
    } else {
        polygons_free(engine, lines);
    }
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        if (*role_of_piece(pieces, one) != ROLE_PATH) continue;
        polygons_free(engine, one->polygons);
        one->polygons = strips ? strips : GEOSGeom_createEmptyPolygon_r(engine);
        strips = NULL;
    }
    return true;
}

bool paths_to_shape(geos engine, const GEOSGeometry *lines, oarp_shape *shape) {
    GEOSGeometry *plain = lines ? GEOSSimplify_r(engine, lines, WOBBLE) : NULL;
    flat_shape flat = {0};
    buffer points = {0};
    for (int i = 0; plain && i < GEOSGetNumGeometries_r(engine, plain); i++) {
        oarp_ring line = points_of(engine, GEOSGetGeometryN_r(engine, plain, i), &points);
        if (line.point_count == 2) {
            const oarp_point *ends = line.points;
            oarp_point middle = {(ends[0].x + ends[1].x) / 2, (ends[0].y + ends[1].y) / 2};
            flat_shape_add(&flat, (oarp_ring){(oarp_point[]){ends[0], middle, ends[1]}, 3, false});
        } else if (line.point_count > 2) {
            flat_shape_add(&flat, line);
        }
    }
    bool done = plain && !points.failed && shape_from_flat(&flat, shape);
    polygons_free(engine, plain);
    flat_shape_free(&flat);
    buffer_free(&points);
    return done;
}
