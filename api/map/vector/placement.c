#include "api/map/vector/placement.h"

#include <math.h>
#include <string.h>

#include "api/map/shape.h"
#include "api/map/vector/overlay.h"
#include "api/map/vector/repair.h"
#include "api/map/vector/units.h"
#include "core/base/geometry.h"

#define SMALLEST_AREA 1e-4 /* square metres: the least that is printed */
#define WIDEST_LONGITUDES 90

typedef struct {
    sketch *drawn;
    geos engine;
    projection *source; /* NULL for a local map */
    projection *ground; /* NULL if the map keeps its own x and y */
    bool strayed;       /* a point had no place in the frame */
    oarp_point stray;
} placement;

static void placement_close(placement *job) {
    projection_close(job->source);
    projection_close(job->ground);
    if (job->engine) GEOS_finish_r(job->engine);
}

static bool to_metres(placement *job, oarp_point *at) {
    lonlat place;
    return !job->ground || (projection_to_exact_lonlat(job->source, *at, &place) &&
                            projection_to_xy(job->ground, place, at) &&
                            fmax(fabs(at->x), fabs(at->y)) <= MAX_DATUM_DISTANCE);
}

/* Never reports a failure to GEOS, which would leak the geometry at hand. */
static int move_vertex(double *x, double *y, void *context) {
    placement *job = context;
    oarp_point at = {*x, *y};
    if (job->strayed) return 1;
    job->stray = at;
    job->strayed = !to_metres(job, &at);
    *x = at.x;
    *y = at.y;
    return 1;
}

/* Takes over the polygons. */
static bool place_polygons(placement *job, GEOSGeometry *polygons, oarp_shape *shape) {
    if (polygons && job->ground && GEOSisEmpty_r(job->engine, polygons) == 0) {
        GEOSGeometry *moved = GEOSGeom_transformXY_r(job->engine, polygons, move_vertex, job);
        polygons_free(job->engine, polygons);
        /* Rings that touched may now cross by a hair. */
        polygons = job->strayed ? moved : polygons_made_valid(job->engine, moved);
    }
    bool done = !job->strayed && polygons_to_shape(job->engine, polygons, shape);
    polygons_free(job->engine, polygons);
    return done;
}

static bool place_shapes(placement *job) {
    reading *in = job->drawn->in;
    map *result = in->result;
    if (!sketch_check_tangles(job->drawn)) return false;
    if (result->frame.lonlat_geometry) {
        job->ground = projection_open(&result->frame, in->fault);
        if (!job->ground) return false;
    }
    job->engine = GEOS_init_r();
    if (!job->engine) return problem_no_memory(in->fault);
    overlay areas = overlay_of(job->engine, job->drawn);
    bool done = place_polygons(job, areas.floor, &result->floor.shape);
    done = place_polygons(job, areas.drive_only, &result->drive_only) && done;
    if (job->strayed)
        return refuse(in,
                      "has the point (%.9g, %.9g), which is not within %d km of the datum at "
                      "longitude %.6f, latitude %.6f. Check the units and the order of the axes.",
                      job->stray.x, job->stray.y, MAX_DATUM_DISTANCE / 1000,
                      result->frame.datum.lon, result->frame.datum.lat);
    if (!done) return refuse(in, "has polygons too flawed to repair. Redraw them in a GIS.");
    result->free_area = enclosed_area(result->floor.shape) - enclosed_area(result->drive_only);
    if (enclosed_area(result->floor.shape) > 0 &&
        enclosed_area(result->floor.shape) < SMALLEST_AREA)
        return refuse(in, "covers less than a square centimetre. If it is in degrees, send it with "
                          "crs=EPSG:4326.");
    return result->free_area >= SMALLEST_AREA ||
           refuse(in, "has no area left to sweep. It needs a work polygon, of three corners or "
                      "more, that its holes, obstacles and fences leave some of.");
}

/* Puts a map that crosses the 180th meridian in one piece. */
static bool unwrap_longitudes(sketch *drawn, double near) {
    oarp_point *points = sketch_points(drawn);
    for (size_t i = 0; i < drawn->point_count; i++) {
        if (fabs(points[i].x) > 360 || fabs(points[i].y) > 90)
            return refuse(drawn->in,
                          "has the point (%.9g, %.9g), which is no longitude and latitude. Check "
                          "the units and the order of the axes.",
                          points[i].x, points[i].y);
        points[i].x = longitude_near(points[i].x, near);
    }
    extent spread = extent_of(points, drawn->point_count);
    return spread.high.x - spread.low.x <= WIDEST_LONGITUDES ||
           refuse(drawn->in,
                  "spans over %d degrees of longitude. Check its units; around a pole, "
                  "use a polar system.",
                  WIDEST_LONGITUDES);
}

static oarp_point swapped(oarp_point at) { return (oarp_point){at.y, at.x}; }

static bool open_source(placement *job, const char *crs) {
    sketch *drawn = job->drawn;
    if (strcmp(crs, CRS_LOCAL) == 0) return true;
    job->source = projection_of_crs(crs, drawn->in->fault);
    if (!job->source) return false;
    oarp_point *points = sketch_points(drawn);
    if (drawn->official_order && projection_north_first(job->source)) {
        for (size_t i = 0; i < drawn->point_count; i++) points[i] = swapped(points[i]);
        for (size_t i = 0; i < drawn->dock_count; i++) drawn->dock[i] = swapped(drawn->dock[i]);
    }
    return !projection_takes_degrees(job->source) ||
           unwrap_longitudes(drawn, longitude_near(points[0].x, 0));
}

static bool is_on_floor(const oarp_shape *floor, oarp_point at) {
    bool inside = false;
    for (size_t i = 0; i < floor->ring_count; i++) inside ^= ring_contains(floor->rings[i], at);
    return inside;
}

static void place_dock(placement *job) {
    const sketch *drawn = job->drawn;
    map *result = drawn->in->result;
    oarp_point at = drawn->dock[0];
    oarp_point faced = drawn->dock[1];
    if (drawn->dock_count == 0) return;
    if (!to_metres(job, &at) || !is_on_floor(&result->floor.shape, at)) {
        warn_of(drawn->in, "dock_off_floor",
                "has its dock at (%.9g, %.9g), off the floor, so routes do not start there. Draw "
                "a drive-only area under it, or give each job a start.",
                drawn->dock[0].x, drawn->dock[0].y);
        return;
    }
    result->dock = (map_dock){.present = true, .point = at};
    result->dock.has_yaw = drawn->dock_count == 2 && to_metres(job, &faced);
    if (result->dock.has_yaw) result->dock.yaw = atan2(faced.y - at.y, faced.x - at.x);
}

static void measure_bounds(placement *job) {
    map *result = job->drawn->in->result;
    extent spread = extent_empty();
    for (size_t r = 0; r < result->floor.shape.ring_count; r++) {
        const oarp_ring *ring = &result->floor.shape.rings[r];
        for (size_t i = 0; !ring->hole && i < ring->point_count; i++) {
            oarp_point at = ring->points[i];
            lonlat place;
            if (job->ground && projection_to_lonlat(job->ground, at, &place))
                at = (oarp_point){longitude_near(place.lon, result->frame.datum.lon), place.lat};
            extent_add(&spread, at);
        }
    }
    /* As in RFC 7946, west is greater than east across the 180th meridian. */
    if (job->ground) spread.low.x = longitude_near(spread.low.x, 0);
    if (job->ground) spread.high.x = longitude_near(spread.high.x, 0);
    memcpy(result->bounds, (double[]){spread.low.x, spread.low.y, spread.high.x, spread.high.y},
           sizeof result->bounds);
}

static bool has_polygon(const sketch *drawn) {
    if (drawn->point_count >= 3) return true;
    return refuse(drawn->in, "has no polygon of three corners or more. %s",
                  drawn->mark_total > 0 ? "Points and lines have no area: save the boundary as one."
                                        : "Draw the area as one.");
}

bool map_from_sketch(sketch *drawn) {
    reading *in = drawn->in;
    const char *crs = has_polygon(drawn) ? choose_crs(drawn) : NULL;
    if (!crs) return false;
    if (in->options->resolution > 0 || in->options->has_origin || in->options->unknown_free)
        warn_of(in, "option_ignored",
                "has no pixels, so resolution, origin and unknown do nothing.");
    placement job = {.drawn = drawn};
    bool done =
        open_source(&job, crs) &&
        choose_frame(in, crs, job.source, extent_of(sketch_points(drawn), drawn->point_count)) &&
        place_shapes(&job);
    if (done) {
        place_dock(&job);
        measure_bounds(&job);
    }
    placement_close(&job);
    return done;
}

bool zone_from_sketch(sketch *drawn) {
    const map_frame *frame = &drawn->in->result->frame;
    if (!has_polygon(drawn)) return false;
    if (!frame->lonlat_geometry && frame_on_earth(frame) && looks_like_degrees(drawn))
        return refuse(drawn->in, "seems to be in degrees, but this map's geometry is in its own x "
                                 "and y. Give it in those.");
    const char *crs = frame->lonlat_geometry ? CRS_WGS84 : CRS_LOCAL;
    const char *own = frame->lonlat_geometry ? CRS_WGS84 : frame->crs;
    if (drawn->crs[0] && strcmp(drawn->crs, own) != 0 && strcmp(drawn->crs, crs) != 0)
        return refuse(drawn->in, "is in %s, but this map's geometry is in %.60s.", drawn->crs, own);
    placement job = {.drawn = drawn};
    bool done = open_source(&job, crs) && place_shapes(&job);
    placement_close(&job);
    return done;
}
