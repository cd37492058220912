/* The rings of a vector map as its file has them: in its own coordinates, flaws and all. */
#ifndef OARP_API_MAP_VECTOR_SKETCH_H
#define OARP_API_MAP_VECTOR_SKETCH_H

#include "api/map/crs.h"

typedef enum {
    ROLE_WORK,
    ROLE_DRIVE_ONLY,
    ROLE_OBSTACLE,
    ROLE_FENCE, /* the floor lies inside every fence */
    ROLE_DOCK
} area_role;

/* What a format's coordinates are when the file names no system. */
typedef enum {
    UNITS_UNSTATED,
    UNITS_USUALLY_METRES,
    UNITS_USUALLY_DEGREES,
    UNITS_METRES,
    UNITS_DEGREES
} format_units;

typedef struct {
    size_t first, count;
    bool hole; /* of the last outline before it */
    area_role role;
} sketch_ring;

/* Some polygons, points and lines that share their properties. */
typedef struct {
    size_t first_ring;
    area_role role;
    size_t label_rank; /* of the property that gave the role; 0 if none did */
    oarp_point marks[2];
    size_t mark_count;
} sketch_feature;

/* Starts as {.in = ...}. */
typedef struct {
    reading *in;
    buffer points, rings; /* oarp_point, sketch_ring */
    size_t point_count, ring_count;
    size_t mark_total; /* the vertices of points and lines */
    sketch_feature feature;
    bool ignore_labels;
    oarp_point dock[2]; /* its place, then a point that it faces */
    size_t dock_count;
    format_units units;
    char crs[CRS_SIZE];  /* empty if the file names none */
    bool official_order; /* the axes are in the order of the system's authority */
} sketch;

bool sketch_begin_ring(sketch *drawn, bool hole);

/* Adds to the last ring. Repeated points are dropped, and a ring need not be closed. */
bool sketch_add_point(sketch *drawn, oarp_point point);

/* A vertex of a point or a line. These add no area, but may be a dock. */
void sketch_add_mark(sketch *drawn, oarp_point point);

/* Between these two, rings, marks and properties may come in any order. */
void sketch_begin_feature(sketch *drawn, area_role role);
void sketch_end_feature(sketch *drawn);

/* A property such as "type": "obstacle" sets the feature's role. */
void sketch_label(sketch *drawn, span key, span value);

/* Refuses a name that is not understood, or a second system. Does nothing if `crs` was given. */
bool sketch_name_crs(sketch *drawn, span name);

oarp_point *sketch_points(const sketch *drawn);
area_role sketch_role(const sketch *drawn, size_t ring);

/* With no closing point. */
oarp_ring sketch_ring_at(const sketch *drawn, size_t ring);

/* Refuses edges so tangled that repairing them would take far longer than reading them. */
bool sketch_check_tangles(const sketch *drawn);

void sketch_free(sketch *drawn);

#endif
