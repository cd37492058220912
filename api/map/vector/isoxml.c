/* ISO 11783-10 task data: the polygons, lines and points that stand directly in each field. Those
 * of tasks and of guidance patterns are no ground. */
#include <math.h>

#include "api/map/shape.h"
#include "api/map/vector/coordinates.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/xml.h"
#include "api/text.h"

enum { BOUNDARY = 1, TREATMENT_ZONE, MAIN_FIELD = 9, HEADLAND, POLYGON_TYPES = 13 };
enum { OUTER_RING = 1, HOLE, FENCE = 7, OBSTACLE_LINE = 9 };
enum { OBSTACLE_POINT = 5 };
enum { MOST_STEPS = 100000000 };

#define METRES_PER_MILLIMETRE 1e-3

/* The types of polygon that are not to be worked. */
static const char *const OBSTACLES[POLYGON_TYPES] = {
    [3] = "water",    [4] = "building",     [5] = "road",
    [6] = "obstacle", [11] = "buffer zone", [12] = "windbreak"};

typedef struct {
    sketch *drawn;
    const file_list *files;
    size_t skipped; /* the depth within an element that is of no use */
    bool in_field, in_polygon, in_line;
    char field[MAP_NAME_SIZE], designator[MAP_NAME_SIZE];
    size_t first_feature; /* of the field */
    bool has_boundary;
    int polygon_type, line_type;
    buffer line; /* oarp_point */
    size_t steps;
} task_walk;

static int type_of(const char **attributes) {
    double type = 0;
    return text_number(xml_attribute(attributes, "A"), &type) && type > 0 && type < POLYGON_TYPES
               ? (int)type
               : 0;
}

static bool check_include(const task_walk *walk, span name) {
    char stem[MAP_NAME_SIZE];
    text_copy(stem, sizeof stem, name);
    for (size_t i = 0; i < walk->files->count; i++)
        if (text_is(path_stem(text_span(walk->files->items[i].path)), stem)) return true;
    return !text_starts(name, "PFD") ||
           refuse(walk->drawn->in, "has its fields in %.20s.XML. Zip the whole TASKDATA folder.",
                  stem);
}

static void open_field(task_walk *walk, const char **attributes) {
    span name = xml_attribute(attributes, "C");
    text_copy(walk->field, sizeof walk->field,
              name.size > 0 ? name : xml_attribute(attributes, "A"));
    walk->in_field = true;
    walk->has_boundary = false;
    walk->first_feature = walk->drawn->feature_count;
}

static bool end_obstacle(task_walk *walk, const char *label) {
    sketch_label(walk->drawn, text_span("name"), text_span(walk->designator));
    sketch_state(walk->drawn, ROLE_OBSTACLE, text_span(label));
    return sketch_end_feature(walk->drawn);
}

static bool is_ground(int type) {
    return type == BOUNDARY || type == MAIN_FIELD || type == HEADLAND;
}

static bool end_polygon(task_walk *walk) {
    sketch *drawn = walk->drawn;
    int type = walk->polygon_type;
    if (OBSTACLES[type]) return end_obstacle(walk, OBSTACLES[type]);
    if (is_ground(type)) {
        walk->has_boundary |= type == BOUNDARY && drawn->ring_count > drawn->first_ring;
        sketch_label(drawn, text_span("name"), text_span(walk->field));
        sketch_state(drawn, ROLE_WORK, text_span(type == BOUNDARY ? walk->field : ""));
    } else {
        sketch_label(drawn, text_span("name"), text_span(walk->designator));
        ruling *ruled = &drawn->verdict.ruling;
        if (ruled->role != ROLE_OBSTACLE && type == TREATMENT_ZONE)
            sketch_state(drawn, ROLE_NONE, text_span(""));
        else if (ruled->role != ROLE_OBSTACLE)
            ruled->role = ROLE_SPARE;
    }
    return sketch_end_feature(drawn);
}

/* A main field and a headland only divide the boundary, and may lack its holes. */
static void close_field(task_walk *walk) {
    sketch *drawn = walk->drawn;
    for (size_t i = walk->first_feature; walk->has_boundary && i < drawn->feature_count; i++) {
        sketch_feature *feature = &sketch_features(drawn)[i];
        if (feature->ruling.role == ROLE_WORK && !feature->label) feature->ruling.role = ROLE_NONE;
    }
    walk->in_field = false;
}

static bool is_in_last_outline(task_walk *walk, oarp_point at) {
    const sketch *drawn = walk->drawn;
    for (size_t i = drawn->ring_count; i-- > drawn->first_ring && ++walk->steps < MOST_STEPS;) {
        oarp_ring ring = sketch_ring_at(drawn, i);
        if (ring.hole) continue;
        walk->steps += ring.point_count;
        return ring_contains(ring, at);
    }
    return false;
}

/* A hole in a headland, a zone or an obstacle is ground of another kind. */
static bool holes_block(int type) {
    return type != TREATMENT_ZONE && type != HEADLAND && !OBSTACLES[type];
}

/* A hole that does not follow its outline is an obstacle of its own. */
static bool close_line(task_walk *walk) {
    sketch *drawn = walk->drawn;
    const oarp_point *points = (const void *)walk->line.data;
    size_t count = walk->line.size / sizeof *points;
    int type = walk->line_type;
    walk->in_line = false;
    if (count == 0) return true;
    if (walk->in_polygon && type == HOLE && is_in_last_outline(walk, points[0]))
        return sketch_add_ring(drawn, RING_HOLE, points, count);
    if (walk->in_polygon && type != HOLE &&
        (type != OBSTACLE_LINE || OBSTACLES[walk->polygon_type]))
        return sketch_add_ring(drawn, RING_OUTLINE, points, count);
    if (walk->in_polygon && type == HOLE && !holes_block(walk->polygon_type)) return true;
    double width = drawn->details.width;
    if (walk->in_polygon && !end_polygon(walk)) return false;
    drawn->details.width = width;
    bool area = walk->in_polygon || type == HOLE;
    return sketch_add_ring(drawn, area ? RING_OUTLINE : RING_LINE, points, count) &&
           end_obstacle(walk, type == HOLE    ? "hole"
                              : type == FENCE ? "fence"
                                              : "obstacle");
}

static bool read_point(task_walk *walk, const char **attributes) {
    sketch *drawn = walk->drawn;
    if (!walk->in_line && (walk->in_polygon || type_of(attributes) != OBSTACLE_POINT)) return true;
    oarp_point at;
    if (!read_place(drawn->in, xml_attribute(attributes, "C"), xml_attribute(attributes, "D"), &at))
        return false;
    if (!walk->in_line) {
        sketch_add_mark(drawn, at);
        return end_obstacle(walk, "obstacle");
    }
    if (walk->line.size / sizeof at == MAX_VERTICES) return refuse_vertices(drawn->in);
    buffer_append(&walk->line, &at, sizeof at);
    return !walk->line.failed || problem_no_memory(drawn->in->fault);
}

/* Says whether the line is of use. */
static bool open_line(task_walk *walk, const char **attributes) {
    int type = walk->line_type = type_of(attributes);
    bool ring = walk->in_polygon && (type == OUTER_RING || OBSTACLES[walk->polygon_type]);
    walk->in_line =
        ring || type == HOLE || type == OBSTACLE_LINE || (type == FENCE && !walk->in_polygon);
    walk->line.size = 0;
    double width = 0;
    text_number(xml_attribute(attributes, "C"), &width);
    walk->drawn->details.width = fmin(width * METRES_PER_MILLIMETRE, WIDEST_LINE);
    if (!walk->in_polygon)
        text_copy(walk->designator, sizeof walk->designator, xml_attribute(attributes, "B"));
    return walk->in_line;
}

static bool open_element(void *context, span name, const char **attributes) {
    task_walk *walk = context;
    if (walk->skipped > 0) {
        walk->skipped++;
    } else if (!walk->in_field) {
        if (text_is(name, "XFR")) return check_include(walk, xml_attribute(attributes, "A"));
        if (text_is(name, "PFD")) open_field(walk, attributes);
    } else if (text_is(name, "PLN") && !walk->in_polygon && !walk->in_line) {
        walk->in_polygon = true;
        walk->polygon_type = type_of(attributes);
        text_copy(walk->designator, sizeof walk->designator, xml_attribute(attributes, "B"));
    } else if (!text_is(name, "LSG") || walk->in_line || !open_line(walk, attributes)) {
        walk->skipped = 1;
        if (text_is(name, "PNT")) return read_point(walk, attributes);
    }
    return true;
}

static bool close_element(void *context, span name, span text) {
    (void)name, (void)text;
    task_walk *walk = context;
    if (walk->skipped > 0) {
        walk->skipped--;
        return true;
    }
    if (walk->in_line) return close_line(walk);
    if (walk->in_polygon) {
        walk->in_polygon = false;
        return end_polygon(walk);
    }
    if (walk->in_field) close_field(walk);
    return true;
}

bool isoxml_read(sketch *drawn, const file_list *files, span text) {
    set_format(drawn->in, "isoxml");
    drawn->source.units = UNITS_DEGREES;
    task_walk walk = {.drawn = drawn, .files = files};
    bool done = xml_parse(drawn->in, text, (xml_reader){&walk, open_element, close_element});
    buffer_free(&walk.line);
    return done;
}
