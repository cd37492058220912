#include "api/plan/exports/farm/fields.h"

#include "api/plan/drawing/outline.h"
#include "api/plan/exports/farm/ab_lines.h"
#include "api/plan/exports/passes.h"
#include "api/plan/stored.h"
#include "api/request/robots.h"
#include "api/request/zones.h"

/* Chords in a quarter circle, where the headland goes round a corner that juts into the field. */
enum { QUARTER_CHORDS = 8 };

typedef struct {
    const export_content *content;
    void (*take)(void *context, const farm_field *field);
    void *context;
    problem *fault;
    geos engine;
    oarp_shape drivable; /* its holes are the obstacles */
    size_t field_count;
} field_walk;

/* The passes of one zone. */
typedef struct {
    int zone;
    buffer straights; /* segment */
    oarp_shape laps;
} zone_work;

/* A shape's rings have three points or more, and so have the curves that terminals take. */
static void add_lap(flat_shape *laps, const pass_line *line) {
    const point *ends = line->points;
    point halved[] = {ends[0], between(ends[0], ends[1], 0.5), ends[1]};
    flat_shape_add(laps, line->point_count > 2 ? (oarp_ring){ends, line->point_count, false}
                                               : (oarp_ring){halved, 3, false});
}

static bool list_work(const export_content *content, zone_work *work) {
    flat_shape laps = {0};
    for (pass_line line = {0}; pass_next(content, &line, &work->straights);) {
        if (line.zone != work->zone) continue;
        segment ends = {line.points[0], line.points[line.point_count - 1]};
        if (line.kind == PASS_STRAIGHT) buffer_append(&work->straights, &ends, sizeof ends);
        if (line.kind == PASS_EDGE) add_lap(&laps, &line);
    }
    bool listed = !work->straights.failed && shape_from_flat(&laps, &work->laps);
    flat_shape_free(&laps);
    return listed;
}

/* By the middle of its longest side, since a lap may touch the boundary at a corner. */
static bool lies_in(oarp_shape boundary, oarp_ring line) {
    segment longest = {line.points[0], line.points[0]};
    for (const point *end = line.points + 1; end < line.points + line.point_count; end++)
        if (distance(end[-1], *end) > distance(longest.from, longest.to))
            longest = (segment){end[-1], *end};
    return shape_holds(boundary, between(longest.from, longest.to, 0.5));
}

static bool rings_within(oarp_shape boundary, oarp_shape rings, bool holes, oarp_shape *within) {
    flat_shape flat = {0};
    for (const oarp_ring *ring = rings.rings; ring < rings.rings + rings.ring_count; ring++)
        if (ring->hole == holes && lies_in(boundary, *ring))
            flat_shape_add(&flat, (oarp_ring){ring->points, ring->point_count, false});
    bool made = shape_from_flat(&flat, within);
    flat_shape_free(&flat);
    return made;
}

static double gap_between(geos engine, const GEOSGeometry *first, const GEOSGeometry *second) {
    double gap = NAN;
    if (first && second) GEOSDistanceIndexed_r(engine, first, second, &gap);
    return gap;
}

/* To the inner side of the innermost lap along the outline. Those round obstacles tell nothing, as
 * a machine that steers cannot follow a small one. */
static double headland_width(geos engine, const GEOSGeometry *polygon, const farm_field *field) {
    double width = 0;
    for (size_t i = 0; i < field->laps.ring_count; i++) {
        GEOSGeometry *lap = line_of_points(engine, field->laps.rings[i]);
        double gap = gap_between(engine, GEOSGetExteriorRing_r(engine, polygon), lap);
        if (gap < gap_between(engine, polygon, lap) + field->spacing / 2)
            width = greater(width, gap + field->spacing / 2);
        polygons_free(engine, lap);
    }
    return width;
}

static bool find_main_field(geos engine, farm_field *field) {
    GEOSGeometry *polygon =
        polygon_of_rings(engine, field->boundary.rings, field->boundary.ring_count);
    if (!polygon) return false;
    double width = headland_width(engine, polygon, field);
    GEOSGeometry *inner = width > 0 ? GEOSBuffer_r(engine, polygon, -width, QUARTER_CHORDS) : NULL;
    bool found = width == 0 || (inner && (GEOSisEmpty_r(engine, inner) == 1 ||
                                          polygons_to_shape(engine, inner, &field->main_field)));
    polygons_free(engine, inner);
    polygons_free(engine, polygon);
    return found;
}

static const char *name_of_field(const export_content *content, int zone) {
    const json_t *name = json_object_get(zone_as_asked(content, zone), "name");
    if (!name)
        name = json_object_get(json_object_get(content->source->map_json, "options"), "field");
    return json_is_string(name) ? json_string_value(name) : export_map_name(content);
}

static bool visit_field(field_walk *walk, const zone_work *work, oarp_shape boundary) {
    const export_content *content = walk->content;
    farm_field field = {name_of_field(content, work->zone), boundary,
                        .spacing = request_robot_number(content->source->request, "tool_width") -
                                   json_number_value(zone_setting(content, work->zone, "overlap"))};
    const segment *all = (const void *)work->straights.data;
    buffer straights = {0};
    for (size_t i = 0; i < work->straights.size / sizeof *all; i++)
        if (shape_holds(boundary, between(all[i].from, all[i].to, 0.5)))
            buffer_append(&straights, &all[i], sizeof *all);
    field.ab_lines = (const void *)straights.data;
    field.ab_line_count =
        ab_lines_pick((void *)straights.data, straights.size / sizeof *all, field.spacing);
    bool done =
        !straights.failed && rings_within(boundary, work->laps, false, &field.laps) &&
        rings_within((oarp_shape){boundary.rings, 1}, walk->drivable, true, &field.obstacles) &&
        find_main_field(walk->engine, &field);
    if (done && field.ab_line_count + field.laps.ring_count > 0) {
        walk->take(walk->context, &field);
        walk->field_count++;
    }
    shape_free(&field.laps);
    shape_free(&field.obstacles);
    shape_free(&field.main_field);
    buffer_free(&straights);
    return done;
}

/* Takes over `ground`, and cuts it with a shape of the request if that has one. */
static GEOSGeometry *cut_with(const field_walk *walk, GEOSGeometry *ground, const json_t *holder,
                              const char *name,
                              GEOSGeometry *(*cut)(geos, GEOSGeometry *, GEOSGeometry *)) {
    oarp_shape shape;
    if (!request_zone(holder, name, &walk->content->frame, &shape, walk->fault)) {
        polygons_free(walk->engine, ground);
        return NULL;
    }
    if (shape.ring_count > 0)
        ground = cut(walk->engine, ground, outline_polygons(walk->engine, &shape));
    shape_free(&shape);
    return ground;
}

static bool refuse_pattern(const export_content *content, int zone, problem *fault) {
    static const char WHY[] = "for format isoxml, since a terminal steers by parallel lines. Plan "
                              "again, or ask for format shapefile, which holds any passes.";
    if (export_is_grid(content))
        return problem_field(fault, "method", "must be \"refined\" %s", WHY);
    const json_t *planned = json_array_get(json_object_get(content->plan, "zones"), (size_t)zone);
    field_path name = zone_path(stored_index(planned, "index"), "pattern");
    return problem_field(fault,
                         json_is_string(json_object_get(zone_as_asked(content, zone), "pattern"))
                             ? name.text
                             : "pattern",
                         "must be \"stripes\" %s", WHY);
}

static bool visit_zone(field_walk *walk, const GEOSGeometry *worked, int zone) {
    if (!zone_is_striped(walk->content, zone))
        return refuse_pattern(walk->content, zone, walk->fault);
    GEOSGeometry *ground = cut_with(walk, polygons_copy(walk->engine, worked),
                                    zone_as_asked(walk->content, zone), "area", polygons_within);
    zone_work work = {.zone = zone};
    oarp_shape pieces = {0};
    bool done = polygons_to_shape(walk->engine, ground, &pieces) && list_work(walk->content, &work);
    for (size_t first = 0, end = 1; done && first < pieces.ring_count; first = end++) {
        while (end < pieces.ring_count && pieces.rings[end].hole) end++;
        done = visit_field(walk, &work, (oarp_shape){pieces.rings + first, end - first});
    }
    shape_free(&pieces);
    shape_free(&work.laps);
    buffer_free(&work.straights);
    polygons_free(walk->engine, ground);
    return done || problem_no_memory(walk->fault);
}

/* A terminal switches the tool by the boundary, so that leaves out all that is not to be worked. */
static bool visit_floor(field_walk *walk, const oarp_shape *floor) {
    const export_source *source = walk->content->source;
    geos engine = walk->engine;
    GEOSGeometry *ground = cut_with(walk, outline_polygons(engine, floor), source->request,
                                    "keep_out", polygons_minus);
    bool done = polygons_to_shape(engine, ground, &walk->drivable);
    ground = polygons_minus(engine, ground, outline_polygons(engine, &source->map->drive_only));
    ground = cut_with(walk, ground, source->request, "tool_off", polygons_minus);
    ground = cut_with(walk, ground, source->request, "area", polygons_within);
    done = (done && ground) || problem_no_memory(walk->fault);
    int zones = (int)json_array_size(json_object_get(walk->content->plan, "zones"));
    for (int zone = zones > 0 ? 0 : NO_ZONE; done && zone < zones; zone++)
        done = visit_zone(walk, ground, zone);
    shape_free(&walk->drivable);
    polygons_free(engine, ground);
    return done;
}

bool fields_visit(const export_content *content,
                  void (*take)(void *context, const farm_field *field), void *context,
                  problem *fault) {
    floor_outline floor;
    if (!floor_outline_make(content->source->map, &floor, fault)) return false;
    field_walk walk = {content, take, context, fault, .engine = GEOS_init_r()};
    bool done = walk.engine ? visit_floor(&walk, &floor.shape) : problem_no_memory(fault);
    if (walk.engine) GEOS_finish_r(walk.engine);
    floor_outline_free(&floor);
    return done &&
           (walk.field_count > 0 ||
            problem_field(fault, "format",
                          "isoxml needs lines to steer by, and this plan sweeps nothing.") ||
            problem_value(fault, "count", 0));
}
