#include "api/map/vector/pieces.h"

#include <math.h>
#include <stdlib.h>

#include "api/map/vector/repair.h"
#include "core/base/geometry.h"

/* Metres. Thin enough to cost no floor, and thick enough to outlast rounding to 0.1 mm. */
#define THINNEST_WALL 0.002

bool refuse_flawed(reading *in) {
    return refuse(in, "has polygons too flawed to repair. Redraw them in a GIS.");
}

/* What blocks but has no area: a wall, or at a single point, a post. */
static GEOSGeometry *wall_along(geos engine, const sketch *drawn, oarp_ring line, double width) {
    width = fmax(width, line.point_count == 1 ? POST_WIDTH : THINNEST_WALL);
    return polygons_along(engine, line, width, GEOSBUF_CAP_SQUARE, drawn->scale);
}

static GEOSGeometry *valid_ring(geos engine, const oarp_ring *ring) {
    return polygons_made_valid(engine, polygon_of_rings(engine, ring, 1));
}

void add_hole(geos engine, const sketch *drawn, oarp_ring ring, polygon_list *holes) {
    GEOSGeometry *hole =
        ring.point_count >= 3 ? valid_ring(engine, &ring) : GEOSGeom_createEmptyPolygon_r(engine);
    if (polygons_area(engine, hole) == 0)
        polygon_list_add(engine, holes, wall_along(engine, drawn, ring, 0));
    polygon_list_add(engine, holes, hole);
}

/* Ring by ring, so that a hole blocks all that it goes round, wherever it lies. */
static GEOSGeometry *repaired(geos engine, const sketch *drawn, const oarp_ring *rings,
                              size_t count) {
    polygon_list holes = {0};
    for (size_t i = 1; i < count; i++) add_hole(engine, drawn, rings[i], &holes);
    return polygons_minus(engine, valid_ring(engine, rings), polygons_union(engine, &holes));
}

static GEOSGeometry *valid_polygon(geos engine, const sketch *drawn, const oarp_ring *rings,
                                   size_t count) {
    GEOSGeometry *polygon = polygon_of_rings(engine, rings, count);
    if (!polygon) return NULL;
    char *flaw = NULL;
    GEOSGeometry *place = NULL;
    if (GEOSisValidDetail_r(engine, polygon, 0, &flaw, &place) == 1) return polygon;
    polygons_free(engine, polygon);
    polygon = repaired(engine, drawn, rings, count);

    double as_drawn = enclosed_area((oarp_shape){rings, count});
    double area = polygons_area(engine, polygon);
    oarp_point at = rings[0].points[0];
    if (place) GEOSGeomGetX_r(engine, place, &at.x);
    if (place) GEOSGeomGetY_r(engine, place, &at.y);
    if (fabs(area - as_drawn) > SAME_AREA * area)
        warn_of(drawn->in, "boundary_repaired", FACTS(NULL, flaw ? &at : NULL, {0}),
                "has a flawed polygon (%s at %.9g, %.9g), and repairing it changed its area. Look "
                "at the floor to see what was understood.",
                flaw ? flaw : "Flaw", at.x, at.y);
    polygons_free(engine, place);
    GEOSFree_r(engine, flaw);
    return polygon;
}

bool piece_make_wall(const piece_list *pieces, piece *one) {
    const sketch *drawn = pieces->drawn;
    oarp_ring line = sketch_line_at(drawn, one->ring);
    double width = sketch_feature_of(drawn, one->ring)->details.width;
    polygons_free(pieces->engine, one->polygons);
    one->polygons = wall_along(pieces->engine, drawn, line, width);
    *role_of_piece(pieces, one) = ROLE_WALL;
    return one->polygons || refuse_flawed(drawn->in);
}

/* Of the outline at `*next` and its holes. `rings` has room for them. */
static GEOSGeometry *take_polygon(geos engine, const sketch *drawn, size_t *next,
                                  oarp_ring *rings) {
    size_t first = (*next)++, count = 1;
    if (sketch_rings(drawn)[first].kind == RING_CORRIDOR)
        return polygons_along(engine, sketch_line_at(drawn, first),
                              sketch_feature_of(drawn, first)->details.width, GEOSBUF_CAP_FLAT,
                              drawn->scale);
    rings[0] = sketch_ring_at(drawn, first);
    polygon_list flat_holes = {0};
    for (; *next < drawn->ring_count && sketch_ring_at(drawn, *next).hole; ++*next) {
        rings[count] = sketch_ring_at(drawn, *next);
        if (rings[count].point_count >= 3)
            count++;
        else if (rings[count].point_count > 0)
            polygon_list_add(engine, &flat_holes, wall_along(engine, drawn, rings[count], 0));
    }
    area_role role = sketch_rings(drawn)[first].role;
    bool has_area = rings[0].point_count >= 3 && role != ROLE_WALL && role != ROLE_PATH;
    GEOSGeometry *polygon = has_area ? valid_polygon(engine, drawn, rings, count)
                                     : GEOSGeom_createEmptyPolygon_r(engine);
    return polygons_minus(engine, polygon, polygons_union(engine, &flat_holes));
}

static bool finish_piece(const piece_list *pieces, piece *one) {
    if (!one->polygons) return refuse_flawed(pieces->drawn->in);
    area_role role = *role_of_piece(pieces, one);
    bool blocks = role == ROLE_OBSTACLE || role == ROLE_WALL || role == ROLE_LOOP;
    if (!blocks || one->area > 0) return true;
    return sketch_rings(pieces->drawn)[one->ring].count == 0 || piece_make_wall(pieces, one);
}

bool pieces_make(geos engine, sketch *drawn, piece_list *pieces) {
    *pieces = (piece_list){engine, drawn, malloc(drawn->ring_count * sizeof(piece)), 0};
    oarp_ring *rings = malloc(drawn->ring_count * sizeof *rings);
    bool done = rings && pieces->items;
    if (!done) problem_no_memory(drawn->in->fault);
    for (size_t next = 0; done && next < drawn->ring_count;) {
        piece *one = &pieces->items[pieces->count++];
        one->ring = next;
        one->polygons = take_polygon(engine, drawn, &next, rings);
        one->area = polygons_area(engine, one->polygons);
        done = finish_piece(pieces, one);
    }
    free(rings);
    return done;
}

void pieces_free(piece_list *pieces) {
    for (size_t i = 0; i < pieces->count; i++)
        polygons_free(pieces->engine, pieces->items[i].polygons);
    free(pieces->items);
}
