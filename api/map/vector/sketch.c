#include "api/map/vector/sketch.h"

#include <math.h>
#include <string.h>

#include "api/text.h"

#define SMALLEST_COORDINATE 1e-20

enum { LONGEST_LABEL = 32 };

static sketch_ring *rings_of(const sketch *drawn) { return (void *)drawn->rings.data; }

oarp_point *sketch_points(const sketch *drawn) { return (void *)drawn->points.data; }

area_role sketch_role(const sketch *drawn, size_t ring) { return rings_of(drawn)[ring].role; }

static bool same_point(oarp_point a, oarp_point b) { return a.x == b.x && a.y == b.y; }

oarp_ring sketch_ring_at(const sketch *drawn, size_t ring) {
    sketch_ring found = rings_of(drawn)[ring];
    if (found.count == 0) return (oarp_ring){NULL, 0, found.hole};
    const oarp_point *points = sketch_points(drawn) + found.first;
    bool closed = found.count > 1 && same_point(points[0], points[found.count - 1]);
    return (oarp_ring){points, found.count - closed, found.hole};
}

bool sketch_begin_ring(sketch *drawn, bool hole) {
    if (drawn->ring_count == MAX_RINGS)
        return refuse_size(drawn->in, "has too many rings; the limit is %d. Send a smaller part.",
                           MAX_RINGS);
    sketch_ring ring = {.first = drawn->point_count, .hole = hole};
    buffer_append(&drawn->rings, &ring, sizeof ring);
    if (drawn->rings.failed) return problem_no_memory(drawn->in->fault);
    drawn->ring_count++;
    return true;
}

bool sketch_add_point(sketch *drawn, oarp_point point) {
    if (!(fabs(point.x) <= MAX_COORDINATE && fabs(point.y) <= MAX_COORDINATE))
        return refuse(drawn->in, "has the point (%g, %g); a coordinate must lie within %d of 0.",
                      point.x, point.y, MAX_COORDINATE);
    /* No survey is this fine, and the products of such numbers underflow. */
    if (fabs(point.x) < SMALLEST_COORDINATE) point.x = 0;
    if (fabs(point.y) < SMALLEST_COORDINATE) point.y = 0;
    sketch_ring *ring = &rings_of(drawn)[drawn->ring_count - 1];
    if (ring->count > 0 && same_point(point, sketch_points(drawn)[drawn->point_count - 1]))
        return true;
    if (drawn->point_count == MAX_VERTICES) return refuse_vertices(drawn->in);
    buffer_append(&drawn->points, &point, sizeof point);
    if (drawn->points.failed) return problem_no_memory(drawn->in->fault);
    drawn->point_count++;
    ring->count++;
    return true;
}

void sketch_add_mark(sketch *drawn, oarp_point point) {
    sketch_feature *feature = &drawn->feature;
    if (feature->mark_count < 2) feature->marks[feature->mark_count++] = point;
    drawn->mark_total++;
}

void sketch_begin_feature(sketch *drawn, area_role role) {
    drawn->feature = (sketch_feature){.first_ring = drawn->ring_count, .role = role};
}

void sketch_end_feature(sketch *drawn) {
    const sketch_feature *feature = &drawn->feature;
    if (feature->role == ROLE_DOCK && drawn->dock_count == 0) {
        memcpy(drawn->dock, feature->marks, sizeof drawn->dock);
        drawn->dock_count = feature->mark_count;
    }
    if (feature->role == ROLE_OBSTACLE && feature->mark_count > 0)
        warn_of(drawn->in, "obstacle_ignored",
                "has an obstacle at (%.9g, %.9g) that is a point or a line, and so blocks nothing. "
                "Draw it as a polygon.",
                feature->marks[0].x, feature->marks[0].y);
    /* A polygon that is called a dock is a loading dock. */
    for (size_t i = feature->first_ring; i < drawn->ring_count; i++)
        rings_of(drawn)[i].role = feature->role == ROLE_DOCK ? ROLE_WORK : feature->role;
    sketch_begin_feature(drawn, ROLE_WORK);
}

/* Compares letters only, so that "No-go zone 2" is "nogo". */
static bool spells(span text, const char *word) {
    char letters[LONGEST_LABEL];
    size_t count = 0;
    for (size_t i = 0; i < text.size && count < sizeof letters; i++) {
        char c = text.data[i];
        if (!text_is_digit(c) && !text_is_space(c) && !strchr("_-#.", c)) letters[count++] = c;
    }
    span rest = text_from((span){letters, count}, strlen(word));
    return text_starts((span){letters, count}, word) &&
           (rest.size == 0 || text_is(rest, "zone") || text_is(rest, "area"));
}

void sketch_label(sketch *drawn, span key, span value) {
    /* The weakest first: a name is free text, so any other property overrides it. */
    static const char *const keys[] = {"name", "class", "kind", "role", "type", "obstacle"};
    static const struct {
        const char *word;
        area_role role;
    } labels[] = {
        {"operation", ROLE_WORK},
        {"mow", ROLE_WORK},
        {"perimeter", ROLE_WORK},
        {"work", ROLE_WORK},
        {"navigation", ROLE_DRIVE_ONLY},
        {"nav", ROLE_DRIVE_ONLY},
        {"driveonly", ROLE_DRIVE_ONLY},
        {"obstacle", ROLE_OBSTACLE},
        {"obstacles", ROLE_OBSTACLE},
        {"exclusion", ROLE_OBSTACLE},
        {"keepout", ROLE_OBSTACLE},
        {"nogo", ROLE_OBSTACLE},
        {"dock", ROLE_DOCK},
        {"dockingstation", ROLE_DOCK},
    };
    size_t rank = sizeof keys / sizeof *keys;
    while (rank > 0 && !text_is(key, keys[rank - 1])) rank--;
    if (drawn->ignore_labels || rank <= drawn->feature.label_rank) return;
    value = text_trim(value);
    if (text_is(key, "obstacle") && (text_is(value, "true") || text_is(value, "yes") ||
                                     text_is(value, "1") || text_is(value, "T")))
        value = key;
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++) {
        if (!spells(value, labels[i].word)) continue;
        drawn->feature.role = labels[i].role;
        drawn->feature.label_rank = rank;
    }
}

bool sketch_name_crs(sketch *drawn, span name) {
    char code[CRS_CODE_SIZE];
    if (drawn->in->options->crs[0]) return true;
    if (!crs_from_name(name, code))
        return refuse(drawn->in,
                      "names the coordinate system \"%.*s\", which is not an EPSG code. Give one "
                      "as crs, or crs=local for plain metres.",
                      text_quoted(name), name.data);
    if (drawn->crs[0] && strcmp(drawn->crs, code) != 0)
        return refuse(drawn->in, "mixes %s and %s. Save it in one system.", drawn->crs, code);
    text_copy(drawn->crs, sizeof drawn->crs, text_span(code));
    return true;
}

void sketch_free(sketch *drawn) {
    buffer_free(&drawn->points);
    buffer_free(&drawn->rings);
}
