#include "api/plan/exports/mission/fence.h"

#include "api/map/shape.h"
#include "api/map/vector/polygons.h"
#include "api/plan/drawing/outline.h"
#include "api/request/robots.h"
#include "core/base/geometry.h"

/* Copter has the least room: 560 bytes, of which a header takes 4 and the end mark 1. */
enum { FENCE_BYTES = 555, POLYGON_BYTES = 2, CORNER_BYTES = 8 };

enum {
    OUTLINE_CORNERS = 46, /* if there are obstacles, which get the remaining third */
    OBSTACLE_CORNERS = 8,
    OBSTACLES_TRIED = 32 /* the largest; the corners run out sooner */
};

/* Metres between route and fence at least, so that a robot of no clearance is not on the line. */
static const double GAP = 0.1;

/* How far a polygon may stray from its ring: at first in metres, then by this factor more. */
static const double FIRST_SLACK = 0.02, SLACK_GROWTH = 1.4;

static const double MITRE_LIMIT = 2; /* keeps a right angle as one corner */

typedef struct {
    geos engine;
    GEOSGeometry *route;
    const GEOSPreparedGeometry *near_route;
    oarp_point start;
    double clearance; /* by which the vehicle may stray from its route */
    flat_shape made;
    size_t bytes_left;
} fence_maker;

/* How many one more polygon may have. */
static size_t corners_left(const fence_maker *maker) {
    if (maker->bytes_left < POLYGON_BYTES) return 0;
    return (maker->bytes_left - POLYGON_BYTES) / CORNER_BYTES;
}

static GEOSGeometry *line_of(geos engine, const course *route) {
    unsigned count = (unsigned)route->point_count;
    /* The first point stands twice, since a line needs two. */
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(engine, count + 1, 2);
    for (unsigned i = 0; points && i <= count; i++) {
        point at = course_position(route, i ? i - 1 : 0);
        GEOSCoordSeq_setXY_r(engine, points, i, at.x, at.y);
    }
    return points ? GEOSGeom_createLineString_r(engine, points) : NULL;
}

static GEOSGeometry *grown(geos engine, const GEOSGeometry *shape, double by) {
    return GEOSBufferWithStyle_r(engine, shape, by, 1, GEOSBUF_CAP_SQUARE, GEOSBUF_JOIN_MITRE,
                                 MITRE_LIMIT);
}

static double gap_to_route(const fence_maker *maker, oarp_ring ring) {
    GEOSGeometry *polygon = polygon_of_rings(maker->engine, &ring, 1);
    double gap = 0;
    if (polygon)
        GEOSPreparedDistance_r(maker->engine, maker->near_route,
                               GEOSGetExteriorRing_r(maker->engine, polygon), &gap);
    polygons_free(maker->engine, polygon);
    return gap;
}

/* Adds the polygon's outline if it will do. Takes over the polygon. */
static bool try_polygon(fence_maker *maker, GEOSGeometry *polygon, bool hole, size_t corners) {
    oarp_shape shape = {0};
    bool fits = polygon && GEOSisEmpty_r(maker->engine, polygon) == 0 &&
                polygons_to_shape(maker->engine, polygon, &shape) && shape.ring_count > 0;
    if (fits) {
        oarp_ring ring = {shape.rings[0].points, shape.rings[0].point_count, hole};
        fits = ring.point_count <= corners && ring_contains(ring, maker->start) != hole &&
               gap_to_route(maker, ring) >= GAP;
        if (fits) {
            flat_shape_add(&maker->made, ring);
            maker->bytes_left -= POLYGON_BYTES + CORNER_BYTES * ring.point_count;
        }
    }
    shape_free(&shape);
    polygons_free(maker->engine, polygon);
    return fits;
}

/* Drops corners, and moves what is left away from the route by as much as that may have cost. */
static bool try_slack(fence_maker *maker, const GEOSGeometry *exact, double slack, bool hole,
                      size_t corners) {
    geos engine = maker->engine;
    GEOSGeometry *plain = GEOSSimplify_r(engine, exact, slack);
    bool added = plain && (size_t)GEOSGetNumCoordinates_r(engine, plain) <= 2 * corners &&
                 try_polygon(maker, grown(engine, plain, hole ? -slack : slack), hole, corners);
    polygons_free(engine, plain);
    return added;
}

static bool add_fitted(fence_maker *maker, const GEOSGeometry *exact, bool hole, size_t corners) {
    if (!exact) return false;
    if (try_slack(maker, exact, 0, hole, corners)) return true;
    double size = sqrt(polygons_area(maker->engine, exact));
    for (double slack = FIRST_SLACK; slack < size / 2; slack *= SLACK_GROWTH)
        if (try_slack(maker, exact, slack, hole, corners)) return true;
    return false;
}

/* For a route that leaves the outlines: a hull round it and the floor, or at worst a box. */
static bool add_hull(fence_maker *maker, const floor_outline *floor, size_t corners) {
    geos engine = maker->engine;
    polygon_list parts = {0};
    for (size_t i = 0; i < floor->shape.ring_count; i++)
        if (!floor->shape.rings[i].hole)
            polygon_list_add(engine, &parts, polygon_of_rings(engine, &floor->shape.rings[i], 1));
    GEOSGeometry *route_hull = GEOSConvexHull_r(engine, maker->route);
    polygon_list_add(engine, &parts,
                     route_hull ? grown(engine, route_hull, 2 * GAP + maker->clearance) : NULL);
    GEOSGeometry *all = polygons_collect(engine, &parts);
    GEOSGeometry *hull = all ? GEOSConvexHull_r(engine, all) : NULL;
    bool added = hull && (add_fitted(maker, hull, false, corners) ||
                          try_polygon(maker, GEOSEnvelope_r(engine, hull), false, corners));
    polygons_free(engine, route_hull);
    polygons_free(engine, all);
    polygons_free(engine, hull);
    return added;
}

/* The smallest outline that holds the whole route; NULL if none does. */
static const oarp_ring *outline_round_route(const fence_maker *maker, oarp_shape floor) {
    const oarp_ring *best = NULL;
    for (size_t i = 0; i < floor.ring_count; i++) {
        const oarp_ring *ring = &floor.rings[i];
        if (!ring->hole && ring_contains(*ring, maker->start) &&
            (!best || fabs(ring_signed_area(*ring)) < fabs(ring_signed_area(*best))))
            best = ring;
    }
    return best && gap_to_route(maker, *best) > 0 ? best : NULL;
}

static bool add_ring(fence_maker *maker, const oarp_ring *ring, bool hole, size_t corners) {
    GEOSGeometry *exact = polygon_of_rings(maker->engine, ring, 1);
    bool added = add_fitted(maker, exact, hole, corners);
    polygons_free(maker->engine, exact);
    return added;
}

typedef struct {
    const oarp_ring *ring;
    double area;
} obstacle;

typedef struct {
    obstacle items[OBSTACLES_TRIED + 1]; /* the largest first, with a spare slot for insertion */
    size_t count;
} obstacle_list;

static void list_obstacle(obstacle_list *list, const oarp_ring *ring) {
    obstacle added = {ring, fabs(ring_signed_area(*ring))};
    size_t place = list->count;
    for (; place > 0 && list->items[place - 1].area < added.area; place--)
        list->items[place] = list->items[place - 1];
    list->items[place] = added;
    if (list->count < OBSTACLES_TRIED) list->count++;
}

/* `outline` is NULL for those of the whole floor. */
static obstacle_list list_obstacles(oarp_shape floor, const oarp_ring *outline,
                                    oarp_shape keep_out) {
    obstacle_list list = {0};
    const oarp_ring *owner = NULL;
    for (const oarp_ring *ring = floor.rings; ring < floor.rings + floor.ring_count; ring++) {
        if (!ring->hole) owner = ring;
        if (ring->hole && (!outline || owner == outline)) list_obstacle(&list, ring);
    }
    for (size_t i = 0; i < keep_out.ring_count; i++)
        if (!keep_out.rings[i].hole) list_obstacle(&list, &keep_out.rings[i]);
    return list;
}

static bool add_polygons(fence_maker *maker, const floor_outline *floor, oarp_shape keep_out) {
    const oarp_ring *outline = outline_round_route(maker, floor->shape);
    obstacle_list obstacles = list_obstacles(floor->shape, outline, keep_out);
    size_t corners = obstacles.count > 0 ? OUTLINE_CORNERS : corners_left(maker);
    if (!(outline && add_ring(maker, outline, false, corners)) && !add_hull(maker, floor, corners))
        return false;
    for (size_t i = 0; i < obstacles.count; i++) {
        corners = corners_left(maker) < OBSTACLE_CORNERS ? corners_left(maker) : OBSTACLE_CORNERS;
        if (corners >= 3) add_ring(maker, obstacles.items[i].ring, true, corners);
    }
    return true;
}

static bool draw_fence(const export_content *content, const floor_outline *floor,
                       oarp_shape keep_out, oarp_shape *fence) {
    const course *route = content->courses;
    fence_maker maker = {.engine = GEOS_init_r(),
                         .start = course_position(route, 0),
                         .clearance = request_robot_number(content->source->request, "clearance"),
                         .bytes_left = FENCE_BYTES};
    if (!maker.engine) return false;
    maker.route = line_of(maker.engine, route);
    maker.near_route = maker.route ? GEOSPrepare_r(maker.engine, maker.route) : NULL;
    bool drawn = maker.near_route && add_polygons(&maker, floor, keep_out) &&
                 shape_from_flat(&maker.made, fence);
    if (maker.near_route) GEOSPreparedGeom_destroy_r(maker.engine, maker.near_route);
    polygons_free(maker.engine, maker.route);
    GEOS_finish_r(maker.engine);
    flat_shape_free(&maker.made);
    return drawn;
}

bool fence_make(const export_content *content, oarp_shape *fence, problem *fault) {
    floor_outline floor;
    if (!floor_outline_make(content->source->map, &floor, fault)) return false;
    oarp_shape keep_out = {0};
    bool made =
        request_zone(content->source->request, "keep_out", &content->frame, &keep_out, fault) &&
        (draw_fence(content, &floor, keep_out, fence) || problem_no_memory(fault));
    shape_free(&keep_out);
    floor_outline_free(&floor);
    return made;
}
