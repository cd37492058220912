#include "api/map/vector/placement.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/map/framing.h"
#include "api/map/locate.h"
#include "api/map/specks.h"
#include "api/map/vector/findings.h"
#include "api/map/vector/overlaps.h"
#include "api/map/vector/overlay.h"
#include "api/map/vector/paths.h"
#include "api/map/vector/pauses.h"
#include "api/map/vector/repair.h"
#include "api/map/vector/selection.h"
#include "api/map/vector/sources.h"
#include "api/map/vector/tangles.h"
#include "api/map/vector/units.h"
#include "api/map/vector/unused_lines.h"
#include "api/text.h"
#include "core/base/geometry.h"

#define SMALLEST_AREA 1e-4 /* square metres: the least that is printed */
#define PROBE_STEP 1e-4    /* large enough in metres, and small enough in degrees */
#define WIDEST_LONGITUDES 90

/* Metres. A station is centred on the docked mower's axle, and must reach past the mower's nose to
 * the charging posts. */
#define STATION_LENGTH 1.2
#define STATION_WIDTH 0.7

typedef struct {
    sketch *drawn;
    geos engine;
    projection *source; /* NULL for a local map */
    projection *ground; /* NULL if the map keeps its own x and y */
    bool strayed;       /* a point had no place in the frame */
    oarp_point stray;
    bool work_overlaps;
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

/* An obstacle may reach far beyond where the frame holds. */
static GEOSGeometry *near_floor(geos engine, GEOSGeometry *obstacles, const GEOSGeometry *floor) {
    box around;
    if (!obstacles || GEOSisEmpty_r(engine, obstacles) == 1) return obstacles;
    if (!floor || GEOSisEmpty_r(engine, floor) != 0 ||
        !GEOSGeom_getExtent_r(engine, floor, &around.low.x, &around.low.y, &around.high.x,
                              &around.high.y))
        return obstacles;
    around = box_grown(around, distance(around.low, around.high));
    GEOSGeometry *window = GEOSGeom_createRectangle_r(engine, around.low.x, around.low.y,
                                                      around.high.x, around.high.y);
    if (!window || GEOSCovers_r(engine, window, obstacles) != 1)
        return polygons_within(engine, obstacles, window);
    polygons_free(engine, window);
    return obstacles;
}

static bool any_has_stripes(const sketch *drawn, const piece_list *pieces) {
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        map_stripes stripes = sketch_feature_of(drawn, one->ring)->details.stripes;
        if (stripes.has_angle || stripes.has_edge_passes) return true;
    }
    return false;
}

static bool place_stripes(placement *job, const piece_list *pieces) {
    if (!any_has_stripes(job->drawn, pieces)) return true;
    map *result = job->drawn->in->result;
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        map_stripes stripes = sketch_feature_of(job->drawn, one->ring)->details.stripes;
        if (*role_of_piece(pieces, one) != ROLE_WORK) continue;
        if (!result->stripes) result->stripes = calloc(pieces->count, sizeof *result->stripes);
        if (!result->stripes ||
            !place_polygons(job, polygons_copy(job->engine, one->polygons), &stripes.area))
            return false;
        if (stripes.area.ring_count > 0) result->stripes[result->stripes_count++] = stripes;
    }
    return true;
}

static bool is_openmower(const sketch *drawn) {
    return strcmp(drawn->in->result->format, "openmower") == 0;
}

/* How many work areas the file has as rooms. A lone one may be a whole building, and areas with no
 * names may be mere tiles. Rooms are then found from the floor. */
static size_t count_rooms(const sketch *drawn, const piece_list *pieces) {
    const sketch_feature *last = NULL;
    size_t count = 0;
    bool named = false, are_rooms = false;
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        const sketch_feature *feature = sketch_feature_of(drawn, one->ring);
        if (*role_of_piece(pieces, one) != ROLE_WORK || feature == last) continue;
        last = feature;
        count++;
        named |= feature->name != 0;
        are_rooms |=
            is_openmower(drawn) || text_is(text_span(sketch_text(drawn, feature->label)), "room");
    }
    bool wanted = count > 1 ? named || are_rooms : named && are_rooms;
    return wanted && count <= MAX_ROOMS ? count : 0;
}

static bool place_rooms(placement *job, const piece_list *pieces) {
    const sketch *drawn = job->drawn;
    map *result = drawn->in->result;
    size_t count = count_rooms(drawn, pieces);
    if (count == 0) return true;
    result->rooms = calloc(count, sizeof *result->rooms);
    if (!result->rooms) return false;
    for (const piece *one = pieces->items, *end = one + pieces->count; one < end;) {
        const sketch_feature *feature = sketch_feature_of(drawn, one->ring);
        polygon_list parts = {0};
        for (; one < end && sketch_feature_of(drawn, one->ring) == feature; one++)
            if (*role_of_piece(pieces, one) == ROLE_WORK)
                polygon_list_add(job->engine, &parts, polygons_copy(job->engine, one->polygons));
        if (parts.count == 0 && !parts.failed) continue;
        map_room *room = &result->rooms[result->room_count++];
        text_copy(room->name, sizeof room->name, text_span(sketch_text(drawn, feature->name)));
        if (!place_polygons(job, polygons_union(job->engine, &parts), &room->area)) return false;
    }
    return true;
}

static bool place_paths(placement *job, const path_network *paths, const GEOSGeometry *floor) {
    if (!paths->lines) return true;
    geos engine = job->engine;
    map *result = job->drawn->in->result;
    GEOSGeometry *lines = GEOSGeom_transformXY_r(engine, paths->lines, move_vertex, job);
    bool done = !job->strayed && paths_to_shape(engine, lines, &result->paths);
    polygons_free(engine, lines);
    if (!done || result->paths.ring_count == 0) return done;
    return place_polygons(job, near_floor(engine, polygons_copy(engine, paths->barred), floor),
                          &result->barred);
}

static bool place_pieces(placement *job, piece_list *pieces, const path_network *paths) {
    reading *in = job->drawn->in;
    map *result = in->result;
    bool done = place_stripes(job, pieces) && place_rooms(job, pieces);
    overlay laid = overlay_of(pieces);
    job->work_overlaps = laid.work_overlaps;
    warn_of_unused_lines(job->engine, job->drawn, laid.floor);
    done = done && place_paths(job, paths, laid.floor);
    laid.obstacles = near_floor(job->engine, laid.obstacles, laid.floor);
    done = place_polygons(job, laid.floor, &result->floor.shape) && done;
    done = place_polygons(job, laid.drive_only, &result->drive_only) && done;
    bool strayed = job->strayed;
    /* A map's obstacles are already out of its floor, so one that lies outside the frame can be
     * dropped. */
    if (!place_polygons(job, laid.obstacles, &result->obstacles) && job->drawn->is_zone)
        done = false;
    if (strayed || (job->strayed && job->drawn->is_zone))
        return refuse(in,
                      "has the point (%.9g, %.9g), which is not within %d km of the datum at "
                      "longitude %.6f, latitude %.6f. Check the units and the order of the axes.",
                      job->stray.x, job->stray.y, MAX_DATUM_DISTANCE / 1000,
                      result->frame.datum.lon, result->frame.datum.lat);
    return done || refuse_flawed(in);
}

/* Measures the metres in a unit of x and of y by a small step from the first point. The step is
 * towards the equator, so that it cannot pass a pole. */
static bool open_ground(placement *job) {
    sketch *drawn = job->drawn;
    const map_frame *frame = &drawn->in->result->frame;
    drawn->scale = (oarp_point){1, 1};
    if (!frame->lonlat_geometry) return true;
    job->ground = projection_open(frame, drawn->in->fault);
    if (!job->ground) return false;
    oarp_point at = sketch_points(drawn)[0];
    double step = copysign(PROBE_STEP, -at.y);
    oarp_point east = {at.x + step, at.y}, north = {at.x, at.y + step};
    if (to_metres(job, &at) && to_metres(job, &east) && to_metres(job, &north) &&
        !same_point(at, east) && !same_point(at, north))
        drawn->scale =
            (oarp_point){distance(at, east) / PROBE_STEP, distance(at, north) / PROBE_STEP};
    return true;
}

static bool place_shapes(placement *job) {
    sketch *drawn = job->drawn;
    if (!merge_pauses(drawn)) return false;
    /* If the edges cross too often because all storeys are drawn at once, ask for one storey. */
    if (!check_tangles(drawn))
        return json_object_size(drawn->levels) > 1 && !drawn->in->options->level[0] &&
               refuse_storeys(drawn);
    job->engine = GEOS_init_r();
    if (!job->engine) return problem_no_memory(drawn->in->fault);
    piece_list pieces;
    path_network paths = {0};
    bool done = pieces_make(job->engine, drawn, &pieces) && judge_overlaps(&pieces) &&
                paths_lay(&pieces, &paths) && place_pieces(job, &pieces, &paths);
    polygons_free(job->engine, paths.lines);
    polygons_free(job->engine, paths.barred);
    pieces_free(&pieces);
    return done;
}

static bool check_area(const sketch *drawn) {
    map *result = drawn->in->result;
    double area = enclosed_area(result->floor.shape);
    result->free_area = area - enclosed_area(result->drive_only);
    if (area > 0 && area < SMALLEST_AREA)
        return refuse(drawn->in, "covers less than a square centimetre. If it is in degrees, send "
                                 "it with crs=EPSG:4326.") ||
               problem_about(drawn->in->fault, "crs");
    return result->free_area >= SMALLEST_AREA || refuse_no_work(drawn);
}

/* Only holes can be specks: what has a label as an obstacle is no noise. */
static void find_specks(placement *job, speck_list *specks) {
    const sketch *drawn = job->drawn;
    double unit = drawn->scale.x * drawn->scale.y;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring ring = sketch_ring_at(drawn, i);
        if (!ring.hole || sketch_rings(drawn)[i].role == ROLE_OBSTACLE) continue;
        extent around = extent_of(ring.points, ring.point_count);
        oarp_point corners[] = {
            around.low, {around.high.x, around.low.y}, around.high, {around.low.x, around.high.y}};
        double area = fabs(ring_signed_area(ring)) * unit;
        bool speck = area > 0 && area <= specks->up_to && !ring_crosses_itself(drawn, i, 0);
        for (size_t corner = 0; speck && corner < 4; corner++)
            speck = to_metres(job, &corners[corner]);
        if (speck) specks_add(specks, corners);
        if (speck && specks->removing) sketch_rings(drawn)[i].count = 0;
    }
}

static bool place_floor(placement *job) {
    reading *in = job->drawn->in;
    speck_list specks = specks_begin(in);
    find_specks(job, &specks);
    bool done = place_shapes(job) && check_area(job->drawn);
    return specks_finish(in, &specks, in->result->free_area) && done;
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

static bool open_source(placement *job, const char *crs) {
    sketch *drawn = job->drawn;
    if (strcmp(crs, CRS_LOCAL) == 0) return true;
    job->source = projection_of_crs(crs, drawn->in->fault);
    if (!job->source) return false;
    return !projection_takes_degrees(job->source) ||
           unwrap_longitudes(drawn, longitude_near(sketch_points(drawn)[0].x, 0));
}

/* Near enough for the planner to move it onto the floor. */
static bool is_by_floor(const oarp_shape *floor, oarp_point at) {
    bool inside = false;
    for (const oarp_ring *ring = floor->rings; ring < floor->rings + floor->ring_count; ring++) {
        inside ^= ring_contains(*ring, at);
        for (size_t i = 0; i < ring->point_count; i++)
            if (distance(at, nearest_on_segment(ring_edge(ring, i), at)) <= FURTHEST_OFF_FLOOR)
                return true;
    }
    return inside;
}

/* Moves each warning's "at" from the file's coordinates into the map's frame. One that is far from
 * the drawing came from a file in another coordinate system, and is dropped. */
static void place_warnings(placement *job) {
    reading *in = job->drawn->in;
    extent drawing = selected_extent(job->drawn);
    box around = box_grown((box){drawing.low, drawing.high}, distance(drawing.low, drawing.high));
    for (size_t i = 0; i < json_array_size(in->result->warnings); i++) {
        json_t *warning = json_array_get(in->result->warnings, i);
        if (!json_object_get(warning, "at")) continue;
        oarp_point at = place_from_json(json_object_get(warning, "at"));
        if (!boxes_meet(around, (box){at, at}) || !to_metres(job, &at))
            json_object_del(warning, "at");
        else if (json_object_set_new(warning, "at", place_json(at)) != 0)
            in->warning_lost = true;
    }
}

/* CaSSAndRA and OpenMowerNext write GeoJSON, and are known by what they call a lawn. */
static bool is_of_mower(const sketch *drawn) {
    for (size_t i = 0; i < drawn->feature_count; i++) {
        span label = text_span(sketch_text(drawn, sketch_features(drawn)[i].label));
        if (text_is(label, "perimeter") || text_is(label, "operation") || text_is(label, "mow"))
            return true;
    }
    return is_openmower(drawn);
}

static void place_dock(placement *job) {
    const sketch *drawn = job->drawn;
    map *result = drawn->in->result;
    oarp_point at = drawn->dock[0];
    oarp_point faced = drawn->dock[1];
    if (drawn->dock_count == 0) return;
    bool in_frame = to_metres(job, &at);
    if (!in_frame || !is_by_floor(&result->floor.shape, at)) {
        warn_of(drawn->in, "dock_off_floor", FACTS(NULL, in_frame ? &at : NULL, {0}),
                "has its dock at (%.9g, %.9g), off the floor, so routes do not start there. Draw "
                "a drive-only area under it, or give each job a start.",
                drawn->dock[0].x, drawn->dock[0].y);
        return;
    }
    result->dock = (map_dock){.present = true, .point = at};
    result->dock.has_yaw = drawn->dock_count == 2 && to_metres(job, &faced);
    if (!result->dock.has_yaw) return;
    result->dock.yaw = atan2(faced.y - at.y, faced.x - at.x);
    if (!is_of_mower(drawn)) return;
    result->dock.length = STATION_LENGTH;
    result->dock.width = STATION_WIDTH;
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

static bool settle(sketch *drawn) {
    if (!select_rings(drawn) || !unite_sources(drawn)) return false;
    drop_unselected(drawn);
    if (drawn->point_count >= 3 || sketch_has_role(drawn, ROLE_WALL)) return true;
    if (drawn->ring_count > 0 && sketch_rings(drawn)[0].kind == RING_CORRIDOR) return true;
    const char *advice = "Draw the area as one.";
    if (drawn->has_points) advice = "Points have no area: save the boundary as a polygon.";
    if (drawn->has_lines)
        advice = "A line is an outline only if it ends near its start: close it, or save the "
                 "boundary as a polygon.";
    return refuse(drawn->in, "has no polygon of three corners or more. %s", advice);
}

bool map_from_sketch(sketch *drawn) {
    reading *in = drawn->in;
    const char *crs = settle(drawn) ? choose_crs(drawn) : NULL;
    if (!crs) return false;
    if (in->options->resolution > 0 || in->options->has_origin || in->options->unknown_free)
        warn_of(in, "option_ignored", NO_FACTS,
                "has no pixels, so resolution, origin and unknown do nothing.");
    placement job = {.drawn = drawn};
    bool done = open_source(&job, crs) &&
                choose_frame(in, crs, job.source, selected_extent(drawn)) && open_ground(&job) &&
                place_floor(&job);
    if (done) {
        report_labels(drawn, job.work_overlaps);
        place_warnings(&job);
        place_dock(&job);
        measure_bounds(&job);
    }
    placement_close(&job);
    return done;
}

bool zone_from_sketch(sketch *drawn) {
    const map *result = drawn->in->result;
    const map_frame *frame = &result->frame;
    if (!settle(drawn)) return false;
    if (!frame->lonlat_geometry && frame_on_earth(frame) && looks_like_degrees(drawn))
        return refuse(drawn->in, "seems to be in degrees, but this map's geometry is in its own x "
                                 "and y. Give it in those.");
    const char *crs = frame->lonlat_geometry ? CRS_WGS84 : CRS_LOCAL;
    const char *expected = frame->lonlat_geometry ? CRS_WGS84 : frame->crs;
    const char *named = drawn->source.crs;
    if (named[0] && strcmp(named, expected) != 0 && strcmp(named, crs) != 0)
        return refuse(drawn->in, "is in %s, but this map's geometry is in %.60s.", named, expected);
    placement job = {.drawn = drawn};
    bool done = open_source(&job, crs) && open_ground(&job) && place_shapes(&job) &&
                (enclosed_area(result->obstacles) >= SMALLEST_AREA || check_area(drawn));
    placement_close(&job);
    return done;
}
