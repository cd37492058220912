#include "api/map/vector/overlay.h"

/* Takes the pieces' polygons, and sorts them into `lists` by role. */
static void gather(piece_list *pieces, polygon_list *lists) {
    geos engine = pieces->engine;
    for (piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        area_role role = *role_of_piece(pieces, one);
        if (role == ROLE_NONE) continue;
        if (role == ROLE_WALL || role == ROLE_LOOP) role = ROLE_OBSTACLE;
        if (role == ROLE_PATH) role = ROLE_DRIVE_ONLY;
        /* A fence stays whole, as the floor must lie in each fence and not in each of its parts. */
        if (role == ROLE_FENCE)
            one->polygons =
                polygons_within(engine, polygons_union(engine, &lists[ROLE_FENCE]), one->polygons);
        polygon_list_add(engine, &lists[role], one->polygons);
        one->polygons = NULL;
    }
}

static GEOSGeometry *work_area(const piece_list *pieces, polygon_list *list, bool *overlaps) {
    geos engine = pieces->engine;
    if (list->count < 2) return polygons_union(engine, list);
    GEOSGeometry *parts = polygons_collect(engine, list);
    if (!parts || GEOSisValid_r(engine, parts) == 1) return parts;
    GEOSGeometry *merged = GEOSUnaryUnion_r(engine, parts);
    *overlaps =
        merged && polygons_area(engine, parts) > (1 + SAME_AREA) * polygons_area(engine, merged);
    polygons_free(engine, parts);
    return merged;
}

GEOSGeometry *everywhere(geos engine) {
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
