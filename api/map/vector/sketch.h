/* The features of a vector map as its files have them: in their own coordinates, flaws and all. */
#ifndef OARP_API_MAP_VECTOR_SKETCH_H
#define OARP_API_MAP_VECTOR_SKETCH_H

#include "api/map/crs.h"
#include "api/map/extent.h"
#include "api/map/reading.h"
#include "api/map/vector/verdict.h"

/* What a format's coordinates are when the file names no system. */
typedef enum {
    UNITS_UNSTATED,
    UNITS_USUALLY_METRES,
    UNITS_USUALLY_DEGREES,
    UNITS_METRES,
    UNITS_DEGREES
} format_units;

/* A file, or a table in one: features in one system. */
typedef struct {
    format_units units;
    char crs[CRS_SIZE];  /* empty if the file names none */
    bool official_order; /* the axes are in the order of the system's authority */
} sketch_source;

#define WIDEST_LINE 100.0 /* metres; more is a mistake of units */

typedef enum {
    RING_OUTLINE,
    RING_HOLE,     /* of the last outline */
    RING_CORRIDOR, /* the centre line of an area */
    RING_LINE,
    RING_POINT
} ring_kind;

/* Of a shape that lies inside a work area, and that no label calls floor. */
typedef enum { NOT_INNER, INNER_BY_RULE, INNER_OVERRULED } inner_state;

typedef struct {
    size_t first, count;
    ring_kind kind;
    area_role role; /* set once all is read */
    size_t feature;
    size_t number; /* from 1, among the upload's outlines and lines; no option changes it */
    inner_state inner;
    bool by_number; /* it has no label that tells it from the area round it */
} sketch_ring;

/* An open line that is no wall and no dock. */
typedef struct {
    size_t first, count; /* in `unused_points`; none if there was no room for them */
    size_t label, number, source;
} unused_line;

typedef struct {
    char text[MAP_NAME_SIZE];
} shape_label;

/* What a few formats add to a feature. */
typedef struct {
    double width;             /* of a wall or a corridor, in metres */
    map_stripes stripes;      /* with no area */
    bool is_closed_by_reader; /* its line's last edge is not in the file */
} feature_details;

/* Some polygons, points and lines that share their properties. */
typedef struct {
    ruling ruling;
    size_t label, name, layer, unknown_kind, level; /* for sketch_text */
    size_t source;
    feature_details details;
} sketch_feature;

/* Starts as {.in = ..., .overrules.options = ...}. */
typedef struct {
    reading *in;
    buffer points, rings, features, sources; /* oarp_point, sketch_ring, and so on */
    size_t point_count, ring_count, feature_count, source_count;
    buffer texts;
    size_t shape_count;
    size_t lap_steps;                   /* for laps_find */
    buffer unused_lines, unused_points; /* apart, so that they count towards no limit or frame */
    json_t *ignored;                    /* a set: the labels of lines to warn of */
    overrules overrules;
    json_t *levels;             /* a set of names */
    bool has_lines, has_points; /* be they of any use or not */
    bool is_zone;               /* a request's: all has the role of `group`, whatever its labels */

    /* What the reader at work fills in: */
    sketch_source source;
    verdict group; /* of its file and layer */
    verdict verdict;
    feature_details details;
    size_t first_ring;
    buffer marks; /* oarp_point */

    /* What is known once all is read: */
    oarp_point dock[2]; /* its place, then a point that it faces */
    size_t dock_count;
    oarp_point scale; /* the metres in a unit of x, and of y */
} sketch;

/* Adds an item to one of its lists. */
bool sketch_append(sketch *drawn, buffer *list, size_t *count, const void *item, size_t size);

bool sketch_begin_ring(sketch *drawn, ring_kind kind);

/* Adds to the last ring. Repeated points are dropped, and a polygon's need not be closed. */
bool sketch_add_point(sketch *drawn, oarp_point at);
bool sketch_add_ring(sketch *drawn, ring_kind kind, const oarp_point *points, size_t count);

/* Takes the last line back to its start. */
bool sketch_close_line(sketch *drawn);

/* A point adds no area, but may be a dock or a post. */
void sketch_add_mark(sketch *drawn, oarp_point at);

void sketch_drop_feature(sketch *drawn); /* its rings so far */
void sketch_label(sketch *drawn, span key, span value);
void sketch_state(sketch *drawn, area_role role, span label);

/* Between features: those that follow are in a file or layer of this name, or in that group. */
void sketch_enter_group(sketch *drawn, label_weight weight, span name);
void sketch_return_to_group(sketch *drawn, const verdict *group);

/* Refuses a name that is not understood, or a second system. Does nothing if `crs` was given. */
bool sketch_name_crs(sketch *drawn, span name);

static inline oarp_point *sketch_points(const sketch *drawn) { return (void *)drawn->points.data; }
static inline sketch_ring *sketch_rings(const sketch *drawn) { return (void *)drawn->rings.data; }
static inline sketch_feature *sketch_features(const sketch *drawn) {
    return (void *)drawn->features.data;
}
static inline sketch_feature *sketch_feature_of(const sketch *drawn, size_t ring) {
    return &sketch_features(drawn)[sketch_rings(drawn)[ring].feature];
}
const char *sketch_text(const sketch *drawn, size_t text);

/* What a feature goes by in an answer, for sketch_text. */
size_t sketch_feature_label(const sketch_feature *feature);

/* The text, or if that is empty, "shape" and the number. */
shape_label label_or_number(const char *text, size_t number);

/* The label by which the options name this ring. */
shape_label sketch_ring_label(const sketch *drawn, size_t ring);

/* As drawn, and with no closing point. */
oarp_ring sketch_line_at(const sketch *drawn, size_t ring);
oarp_ring sketch_ring_at(const sketch *drawn, size_t ring);

bool sketch_has_role(const sketch *drawn, area_role role);

/* Whether a line ends at its start or, unless it must do so `exactly`, near it. */
bool line_is_closed(oarp_ring line, bool exactly);

void sketch_free(sketch *drawn);

#endif
