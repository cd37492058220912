#include "api/map/vector/overlay.h"

#include <math.h>
#include <stdlib.h>

#include "api/map/shape.h"
#include "api/map/vector/repair.h"
#include "core/base/geometry.h"

#define SAME_AREA 1e-7 /* as a share; below this, two areas differ by rounding alone */

static void warn_of_flat_obstacle(reading *in, oarp_ring ring) {
    if (ring.point_count > 0)
        warn_of(in, "obstacle_ignored",
                "has a hole or an obstacle at (%.9g, %.9g) with no area, which blocks nothing. "
                "Give it a width.",
                ring.points[0].x, ring.points[0].y);
}

static GEOSGeometry *valid_ring(geos engine, const oarp_ring *ring) {
    return polygons_made_valid(engine, polygon_of_rings(engine, ring, 1));
}

/* Ring by ring, so that a hole blocks all that it goes round, wherever it lies. */
static GEOSGeometry *repaired(geos engine, reading *in, const oarp_ring *rings, size_t count) {
    polygon_list holes = {0};
    for (size_t i = 1; i < count; i++) {
        GEOSGeometry *hole = valid_ring(engine, &rings[i]);
        if (polygons_area(engine, hole) == 0) warn_of_flat_obstacle(in, rings[i]);
        polygon_list_add(engine, &holes, hole);
    }
    return polygons_minus(engine, valid_ring(engine, rings), polygons_union(engine, &holes));
}

static GEOSGeometry *valid_polygon(geos engine, reading *in, const oarp_ring *rings, size_t count) {
    GEOSGeometry *polygon = polygon_of_rings(engine, rings, count);
    if (!polygon) return NULL;
    char *flaw = NULL;
    GEOSGeometry *place = NULL;
    if (GEOSisValidDetail_r(engine, polygon, 0, &flaw, &place) == 1) return polygon;
    polygons_free(engine, polygon);
    polygon = repaired(engine, in, rings, count);

    double as_drawn = enclosed_area((oarp_shape){rings, count});
    double area = polygons_area(engine, polygon);
    oarp_point at = rings[0].points[0];
    if (place) GEOSGeomGetX_r(engine, place, &at.x);
    if (place) GEOSGeomGetY_r(engine, place, &at.y);
    if (fabs(area - as_drawn) > SAME_AREA * area)
        warn_of(in, "boundary_repaired",
                "has a flawed polygon (%s at %.9g, %.9g), and repairing it changed its area. Look "
                "at the floor to see what was understood.",
                flaw ? flaw : "Flaw", at.x, at.y);
    polygons_free(engine, place);
    GEOSFree_r(engine, flaw);
    return polygon;
}

/* Sorts the sketch's polygons into `lists`, by role. `rings` has room for all its rings. */
static void gather(geos engine, const sketch *drawn, oarp_ring *rings, polygon_list *lists) {
    for (size_t next = 0; next < drawn->ring_count;) {
        area_role role = sketch_role(drawn, next);
        rings[0] = sketch_ring_at(drawn, next++);
        size_t count = 1;
        for (; next < drawn->ring_count && sketch_ring_at(drawn, next).hole; next++) {
            rings[count] = sketch_ring_at(drawn, next);
            if (rings[count].point_count < 3) warn_of_flat_obstacle(drawn->in, rings[count]);
            if (rings[count].point_count >= 3) count++;
        }
        GEOSGeometry *polygon = rings[0].point_count >= 3
                                    ? valid_polygon(engine, drawn->in, rings, count)
                                    : GEOSGeom_createEmptyPolygon_r(engine);
        if (role == ROLE_OBSTACLE && polygons_area(engine, polygon) == 0)
            warn_of_flat_obstacle(drawn->in, rings[0]);
        /* A fence stays whole, as the floor must lie in each fence and not in each of its parts. */
        if (role == ROLE_FENCE)
            polygon = polygons_within(engine, polygons_union(engine, &lists[ROLE_FENCE]), polygon);
        polygon_list_add(engine, &lists[role], polygon);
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

static GEOSGeometry *work_area(geos engine, reading *in, polygon_list *list) {
    if (list->count < 2) return polygons_union(engine, list);
    GEOSGeometry *parts = polygons_collect(engine, list);
    if (!parts || GEOSisValid_r(engine, parts) == 1) return parts;
    GEOSGeometry *merged = GEOSUnaryUnion_r(engine, parts);
    if (merged && polygons_area(engine, parts) > (1 + SAME_AREA) * polygons_area(engine, merged))
        warn_of_swallowed(engine, in, parts, merged);
    polygons_free(engine, parts);
    return merged;
}

static bool has_role(const sketch *drawn, area_role role) {
    for (size_t i = 0; i < drawn->ring_count; i++)
        if (sketch_role(drawn, i) == role) return true;
    return false;
}

static GEOSGeometry *everywhere(geos engine) {
    double far = 2.0 * MAX_COORDINATE;
    return GEOSGeom_createRectangle_r(engine, -far, -far, far, far);
}

overlay overlay_of(geos engine, const sketch *drawn) {
    oarp_ring *rings = malloc(drawn->ring_count * sizeof *rings);
    if (!rings) return (overlay){0};
    polygon_list lists[ROLE_DOCK] = {0};
    bool fenced = has_role(drawn, ROLE_FENCE);
    if (fenced) polygon_list_add(engine, &lists[ROLE_FENCE], everywhere(engine));
    gather(engine, drawn, rings, lists);
    free(rings);

    GEOSGeometry *work = work_area(engine, drawn->in, &lists[ROLE_WORK]);
    GEOSGeometry *work_again = NULL;
    GEOSGeometry *floor = work;
    bool has_paths = has_role(drawn, ROLE_DRIVE_ONLY);
    if (has_paths) {
        work_again = polygons_copy(engine, work);
        polygon_list_add(engine, &lists[ROLE_DRIVE_ONLY], work);
        floor = polygons_union(engine, &lists[ROLE_DRIVE_ONLY]);
    }
    floor = polygons_minus(engine, floor, polygons_union(engine, &lists[ROLE_OBSTACLE]));
    if (fenced) floor = polygons_within(engine, floor, polygons_union(engine, &lists[ROLE_FENCE]));
    if (!has_paths) return (overlay){floor, GEOSGeom_createEmptyPolygon_r(engine)};
    return (overlay){floor, polygons_minus(engine, polygons_copy(engine, floor), work_again)};
}
