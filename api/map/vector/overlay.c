#include "api/map/vector/overlay.h"

/* Takes the pieces' polygons, and sorts them into `lists` by role. */
static void gather(piece_list *pieces, polygon_list *lists) {
    geos engine = pieces->engine;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        area_role role = *role_of_piece(pieces, one);
        if (role == ROLE_WALL || role == ROLE_LOOP) role = ROLE_OBSTACLE;
        /* A fence stays whole, as the floor must lie in each fence and not in each of its parts. */
        if (role == ROLE_FENCE)
            one->polygons =
                polygons_within(engine, polygons_union(engine, &lists[ROLE_FENCE]), one->polygons);
        polygon_list_add(engine, &lists[role], one->polygons);
        one->polygons = NULL;
    }
}

/* A polygon drawn inside another is often a pond or a house that nobody marked as an obstacle. */
static void warn_of_swallowed(geos engine, reading *in, const GEOSGeometry *parts,
                              const GEOSGeometry *merged) {
    GEOSGeometry *rim = GEOSBoundary_r(engine, merged);
    const GEOSPreparedGeometry *index = rim ? GEOSPrepare_r(engine, rim) : NULL;
    for (int i = 0; index && i < GEOSGetNumGeometries_r(engine, parts); i++) {
        const GEOSGeometry *outline =
            GEOSGetExteriorRing_r(engine, GEOSGetGeometryN_r(engine, parts, i));
        if (GEOSPreparedIntersects_r(engine, index, outline) != 0) continue;
        oarp_point at = {0, 0};
        GEOSCoordSeq_getXY_r(engine, GEOSGeom_getCoordSeq_r(engine, outline), 0, &at.x, &at.y);
        warn_of(in, "area_inside_area",
                "has a polygon at (%.9g, %.9g) that lies inside other work area, and was read as "
                "floor. If it is an obstacle, make it a hole, or set its type to obstacle.",
                at.x, at.y);
        break;
    }
    if (index) GEOSPreparedGeom_destroy_r(engine, index);
    polygons_free(engine, rim);
}

/* Rooms in a building's outline, and the like, where a property says what each one is. */
static bool is_all_typed(const sketch *drawn) {
    for (size_t i = 0; i < drawn->ring_count; i++)
        if (sketch_rings(drawn)[i].role == ROLE_WORK &&
            sketch_feature_of(drawn, i)->ruling.weight < BY_PLACE_PROPERTY)
            return false;
    return true;
}

static GEOSGeometry *work_area(const piece_list *pieces, polygon_list *list, bool *overlaps) {
    geos engine = pieces->engine;
    if (list->count < 2) return polygons_union(engine, list);
    GEOSGeometry *parts = polygons_collect(engine, list);
    if (!parts || GEOSisValid_r(engine, parts) == 1) return parts;
    GEOSGeometry *merged = GEOSUnaryUnion_r(engine, parts);
    *overlaps =
        merged && polygons_area(engine, parts) > (1 + SAME_AREA) * polygons_area(engine, merged);
    if (*overlaps && !is_all_typed(pieces->drawn))
        warn_of_swallowed(engine, pieces->drawn->in, parts, merged);
    polygons_free(engine, parts);
    return merged;
}

static GEOSGeometry *everywhere(geos engine) {
    double far = 2.0 * MAX_COORDINATE;
    return GEOSGeom_createRectangle_r(engine, -far, -far, far, far);
}

overlay overlay_of(piece_list *pieces) {
    geos engine = pieces->engine;
    polygon_list lists[ROLE_FENCE + 1] = {0};
    bool fenced = sketch_has_role(pieces->drawn, ROLE_FENCE);
    if (fenced) polygon_list_add(engine, &lists[ROLE_FENCE], everywhere(engine));
    gather(pieces, lists);

    overlay laid = {.obstacles = polygons_union(engine, &lists[ROLE_OBSTACLE])};
    GEOSGeometry *work = work_area(pieces, &lists[ROLE_WORK], &laid.work_overlaps);
    GEOSGeometry *work_again = NULL;
    laid.floor = work;
    bool has_paths = lists[ROLE_DRIVE_ONLY].count > 0 || lists[ROLE_DRIVE_ONLY].failed;
    if (has_paths) {
        work_again = polygons_copy(engine, work);
        polygon_list_add(engine, &lists[ROLE_DRIVE_ONLY], work);
        laid.floor = polygons_union(engine, &lists[ROLE_DRIVE_ONLY]);
    }
    laid.floor = polygons_minus(engine, laid.floor, polygons_copy(engine, laid.obstacles));
    if (fenced)
        laid.floor =
            polygons_within(engine, laid.floor, polygons_union(engine, &lists[ROLE_FENCE]));
    laid.drive_only = has_paths
                          ? polygons_minus(engine, polygons_copy(engine, laid.floor), work_again)
                          : GEOSGeom_createEmptyPolygon_r(engine);
    return laid;
}
