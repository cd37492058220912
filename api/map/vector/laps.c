#include "api/map/vector/laps.h"

#include <stdlib.h>

#include "api/map/lap_search.h"
#include "api/map/vector/tangles.h"
#include "api/map/vector/units.h"
#include "core/base/geometry.h"

/* Near enough for the tolerances of a lap. */
#define METRES_PER_DEGREE 111200.0

/* The units of a map are settled only when all is read, so each line is judged by its own size. */
typedef struct {
    point origin, scale;
    point *points; /* in metres from the origin */
    measured_line line;
    lap_list laps;
} recording;

static point in_file_units(const recording *walk, point at) {
    return plus(walk->origin, (point){at.x / walk->scale.x, at.y / walk->scale.y});
}

static bool may_have_laps(const sketch *drawn, size_t ring) {
    const ruling *ruled = &drawn->verdict.ruling;
    oarp_ring line = sketch_line_at(drawn, ring);
    if (drawn->is_zone || sketch_rings(drawn)[ring].kind != RING_LINE || line.point_count < 4 ||
        (ruled->role != ROLE_WORK && ruled->role != ROLE_OBSTACLE) || ruled->sense.thin ||
        ruled->is_road)
        return false;
    return !line_is_closed(line, true) ||
           (line.point_count >= FEWEST_FIXES && ring_crosses_itself(drawn, ring, 0));
}

/* Fails if out of memory. Close it either way. */
static bool recording_open(recording *walk, sketch *drawn, size_t ring) {
    *walk = (recording){.scale = {1, 1}};
    if (!may_have_laps(drawn, ring)) return true;
    oarp_ring line = sketch_line_at(drawn, ring);
    bool degrees = rings_look_like_degrees(drawn, ring, ring + 1);
    walk->origin = line.points[0];
    if (degrees)
        walk->scale =
            scaled((point){cos(walk->origin.y * RADIANS_PER_DEGREE), 1}, METRES_PER_DEGREE);
    walk->points = malloc(line.point_count * sizeof *walk->points);
    if (!walk->points) return false;
    for (size_t i = 0; i < line.point_count; i++) {
        point at = minus(line.points[i], walk->origin);
        if (degrees) at.x = longitude_near(at.x, 0);
        walk->points[i] = (point){at.x * walk->scale.x, at.y * walk->scale.y};
    }
    oarp_ring in_metres = {walk->points, line.point_count, false};
    return line_measure(&walk->line, in_metres) &&
           laps_find(&walk->line, line_is_closed(line, false), &drawn->lap_steps, &walk->laps);
}

static void recording_close(recording *walk) {
    free(walk->points);
    free(walk->line.along);
}

bool last_line_has_laps(sketch *drawn) {
    recording walk;
    bool found = recording_open(&walk, drawn, drawn->ring_count - 1) && walk.laps.count > 0;
    recording_close(&walk);
    return found;
}

/* The feature's rings as they are to be. */
typedef struct {
    buffer rings, points; /* sketch_ring, and the points that it counts in */
    bool changed;
} redrawing;

static void add_ring(redrawing *to, sketch_ring ring, const point *points, size_t count) {
    ring.first = to->points.size / sizeof *points;
    ring.count = count;
    buffer_append(&to->rings, &ring, sizeof ring);
    buffer_append(&to->points, points, count * sizeof *points);
}

static void add_laps(redrawing *to, sketch_ring ring, const recording *walk) {
    buffer part = {0};
    for (const lap *next = walk->laps.items; next < walk->laps.items + walk->laps.count; next++) {
        size_t count = line_part(&walk->line, next->from, next->to, &part).point_count;
        point start = line_point_at(&walk->line, next->from);
        buffer_append(&part, &start, sizeof start);
        if (part.failed) break;
        point *points = (void *)part.data;
        for (size_t i = 0; i <= count; i++) points[i] = in_file_units(walk, points[i]);
        add_ring(to, ring, points, count + 1);
        to->changed = true;
    }
    to->points.failed |= part.failed;
    buffer_free(&part);
}

static void warn_of_lap(reading *in, const recording *walk) {
    const lap *largest = walk->laps.items;
    point at = in_file_units(walk, line_point_at(&walk->line, largest->from));
    warn_of(in, "boundary_repaired", FACTS(NULL, &at, {0}),
            "has a line of %.0f m that is more than one lap. The lap of %.0f m from (%.9g, %.9g) "
            "was taken from it. Look at the floor to see what was understood.",
            walk->line.length, largest->to - largest->from, at.x, at.y);
}

/* Shapes keep their numbers, by which the options name them. */
static bool redraw(sketch *drawn, const redrawing *from) {
    const sketch_ring *rings = (const void *)from->rings.data;
    const point *points = (const void *)from->points.data;
    size_t shape_count = drawn->shape_count;
    sketch_drop_feature(drawn);
    for (size_t i = 0; i < from->rings.size / sizeof *rings; i++) {
        if (!sketch_add_ring(drawn, rings[i].kind, points + rings[i].first, rings[i].count))
            return false;
        sketch_rings(drawn)[drawn->ring_count - 1].number = rings[i].number;
    }
    drawn->shape_count = shape_count;
    return true;
}

bool laps_take(sketch *drawn) {
    bool blocks = drawn->verdict.ruling.role == ROLE_OBSTACLE, done = true;
    redrawing to = {0};
    for (size_t i = drawn->first_ring; done && drawn->has_lines && i < drawn->ring_count; i++) {
        oarp_ring line = sketch_line_at(drawn, i);
        recording walk;
        done = recording_open(&walk, drawn, i);
        if (blocks || walk.laps.count == 0)
            add_ring(&to, sketch_rings(drawn)[i], line.points, line.point_count);
        else
            warn_of_lap(drawn->in, &walk);
        add_laps(&to, sketch_rings(drawn)[i], &walk);
        recording_close(&walk);
    }
    done = done && !to.rings.failed && !to.points.failed ? !to.changed || redraw(drawn, &to)
                                                         : problem_no_memory(drawn->in->fault);
    buffer_free(&to.rings);
    buffer_free(&to.points);
    return done;
}
