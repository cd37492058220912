#include "api/map/vector/sketch.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"
#include "core/base/geometry.h"

#define SMALLEST_COORDINATE 1e-20
/* Of a line's length. A walk round a lawn ends nearer than this to its start. */
#define WIDEST_CLOSING_GAP 0.1

const char *sketch_text(const sketch *drawn, size_t text) {
    return text > 0 ? drawn->texts.data + text - 1 : "";
}

size_t sketch_feature_label(const sketch_feature *feature) {
    bool decisive = feature->ruling.weight > BY_LAYER || feature->ruling.role == ROLE_OBSTACLE;
    if (decisive && feature->label) return feature->label;
    if (feature->unknown_kind) return feature->unknown_kind;
    return feature->name ? feature->name : feature->layer;
}

shape_label label_or_number(const char *text, size_t number) {
    shape_label label;
    text_copy(label.text, sizeof label.text, text_span(text));
    if (!text[0]) (void)snprintf(label.text, sizeof label.text, "shape %zu", number);
    return label;
}

shape_label sketch_ring_label(const sketch *drawn, size_t ring) {
    const sketch_ring *found = &sketch_rings(drawn)[ring];
    size_t text = found->by_number ? 0 : sketch_feature_label(sketch_feature_of(drawn, ring));
    return label_or_number(sketch_text(drawn, text), found->number);
}

oarp_ring sketch_line_at(const sketch *drawn, size_t ring) {
    sketch_ring found = sketch_rings(drawn)[ring];
    return (oarp_ring){found.count ? sketch_points(drawn) + found.first : NULL, found.count,
                       found.kind == RING_HOLE};
}

oarp_ring sketch_ring_at(const sketch *drawn, size_t ring) {
    oarp_ring found = sketch_line_at(drawn, ring);
    if (found.point_count > 1 && same_point(found.points[0], found.points[found.point_count - 1]))
        found.point_count--;
    return found;
}

bool sketch_has_role(const sketch *drawn, area_role role) {
    for (size_t i = 0; i < drawn->ring_count; i++)
        if (sketch_rings(drawn)[i].role == role && sketch_rings(drawn)[i].count > 0) return true;
    return false;
}

bool line_is_closed(oarp_ring line, bool exactly) {
    if (line.point_count < 4) return false;
    double length = 0;
    for (size_t i = 1; i < line.point_count; i++)
        length += distance(line.points[i - 1], line.points[i]);
    return distance(line.points[0], line.points[line.point_count - 1]) <=
           (exactly ? 0 : WIDEST_CLOSING_GAP * length);
}

bool sketch_append(sketch *drawn, buffer *list, size_t *count, const void *item, size_t size) {
    buffer_append(list, item, size);
    if (list->failed) return problem_no_memory(drawn->in->fault);
    ++*count;
    return true;
}

bool sketch_begin_ring(sketch *drawn, ring_kind kind) {
    if (drawn->ring_count == MAX_RINGS)
        return refuse_size(drawn->in, MAX_RINGS,
                           "has too many rings; the limit is %d. Send a smaller part.", MAX_RINGS);
    drawn->has_lines |= kind == RING_LINE;
    drawn->shape_count += kind != RING_HOLE && kind != RING_POINT;
    sketch_ring ring = {.first = drawn->point_count,
                        .kind = kind,
                        .feature = drawn->feature_count,
                        .number = drawn->shape_count};
    return sketch_append(drawn, &drawn->rings, &drawn->ring_count, &ring, sizeof ring);
}

bool sketch_add_point(sketch *drawn, oarp_point at) {
    if (!(fabs(at.x) <= MAX_COORDINATE && fabs(at.y) <= MAX_COORDINATE))
        return refuse(drawn->in, "has the point (%g, %g); a coordinate must lie within %d of 0.",
                      at.x, at.y, MAX_COORDINATE);
    /* No survey is this fine, and the products of such numbers underflow. */
    if (fabs(at.x) < SMALLEST_COORDINATE) at.x = 0;
    if (fabs(at.y) < SMALLEST_COORDINATE) at.y = 0;
    sketch_ring *ring = &sketch_rings(drawn)[drawn->ring_count - 1];
    if (ring->count > 0 && same_point(at, sketch_points(drawn)[drawn->point_count - 1]))
        return true;
    if (drawn->point_count == MAX_VERTICES) return refuse_vertices(drawn->in);
    if (!sketch_append(drawn, &drawn->points, &drawn->point_count, &at, sizeof at)) return false;
    ring->count++;
    return true;
}

bool sketch_add_ring(sketch *drawn, ring_kind kind, const oarp_point *points, size_t count) {
    bool done = sketch_begin_ring(drawn, kind);
    for (size_t i = 0; done && i < count; i++) done = sketch_add_point(drawn, points[i]);
    return done;
}

bool sketch_close_line(sketch *drawn) {
    oarp_ring line = sketch_line_at(drawn, drawn->ring_count - 1);
    return line.point_count < 3 || sketch_add_point(drawn, line.points[0]);
}

void sketch_add_mark(sketch *drawn, oarp_point at) {
    /* Keeps one post more than the limit, so that a file with too many is refused, not cut short.
     */
    if (drawn->marks.size / sizeof at <= MAX_RINGS) buffer_append(&drawn->marks, &at, sizeof at);
    drawn->has_points = true;
}

void sketch_label(sketch *drawn, span key, span value) {
    if (!drawn->is_zone) verdict_hear_property(&drawn->verdict, &drawn->overrules, key, value);
}

void sketch_state(sketch *drawn, area_role role, span label) {
    verdict_state(&drawn->verdict, &drawn->overrules, role, label);
}

void sketch_enter_group(sketch *drawn, label_weight weight, span name) {
    if (!drawn->is_zone) verdict_hear_group(&drawn->group, &drawn->overrules, weight, name);
    drawn->verdict = drawn->group;
}

void sketch_return_to_group(sketch *drawn, const verdict *group) {
    drawn->verdict = drawn->group = *group;
}

void sketch_drop_feature(sketch *drawn) {
    if (drawn->first_ring == drawn->ring_count) return;
    drawn->point_count = sketch_rings(drawn)[drawn->first_ring].first;
    drawn->points.size = drawn->point_count * sizeof(oarp_point);
    drawn->ring_count = drawn->first_ring;
    drawn->rings.size = drawn->ring_count * sizeof(sketch_ring);
}

bool sketch_name_crs(sketch *drawn, span name) {
    char code[CRS_CODE_SIZE];
    char *crs = drawn->source.crs;
    if (drawn->in->options->crs[0]) return true;
    if (!crs_from_name(name, code))
        return refuse(drawn->in,
                      "names the coordinate system \"%.*s\", which is not an EPSG code. Give one "
                      "as crs, or crs=local for plain metres.",
                      text_quoted(name), name.data) ||
               problem_about(drawn->in->fault, "crs");
    if (crs[0] && strcmp(crs, code) != 0)
        return refuse(drawn->in, "mixes %s and %s. Save it in one system.", crs, code);
    text_copy(crs, CRS_SIZE, text_span(code));
    return true;
}

void sketch_free(sketch *drawn) {
    buffer_free(&drawn->points);
    buffer_free(&drawn->rings);
    buffer_free(&drawn->features);
    buffer_free(&drawn->sources);
    buffer_free(&drawn->texts);
    buffer_free(&drawn->marks);
    buffer_free(&drawn->unused_lines);
    buffer_free(&drawn->unused_points);
    json_decref(drawn->ignored);
    json_decref(drawn->levels);
}
