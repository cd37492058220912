#include "api/map/vector/unused_lines.h"

#include "api/map/vector/names.h"
#include "api/text.h"

/* Vertices to spend on telling lines along the floor's edge from those that enter it. Once they
 * are spent, both are named. */
enum { MOST_STEPS = 1000000 };
/* A longer line may cross itself so often that GEOS takes seconds over that test. */
enum { MOST_EDGE_POINTS = 200 };

static void note(sketch *drawn, shape_label label) {
    if (!drawn->ignored) drawn->ignored = json_object();
    names_add(drawn->ignored, text_span(label.text));
}

void leave_out_ring(sketch *drawn, size_t ring) {
    sketch_ring *left = &sketch_rings(drawn)[ring];
    if (left->kind == RING_LINE && left->count > 1) note(drawn, sketch_ring_label(drawn, ring));
    left->role = ROLE_NONE;
}

void release_ring(sketch *drawn, size_t ring) {
    sketch_ring *left = &sketch_rings(drawn)[ring];
    if (left->kind == RING_LINE && rules_path(&sketch_feature_of(drawn, ring)->ruling))
        left->role = ROLE_PATH;
    else
        leave_out_ring(drawn, ring);
}

typedef struct {
    geos engine;
    const GEOSGeometry *floor;
    const GEOSPreparedGeometry *index;
    long steps_left;
} crossing_test;

static bool may_cross(crossing_test *test, const sketch *drawn, const unused_line *line) {
    if (line->count == 0) return true;
    const oarp_point *points = (const void *)drawn->unused_points.data;
    GEOSGeometry *path =
        line_of_points(test->engine, (oarp_ring){points + line->first, line->count, false});
    bool crosses = !path || GEOSPreparedIntersects_r(test->engine, test->index, path) != 0;
    if (path && crosses) {
        test->steps_left -= GEOSGetNumCoordinates_r(test->engine, test->floor) + (long)line->count;
        crosses = test->steps_left < 0 || line->count > MOST_EDGE_POINTS ||
                  GEOSTouches_r(test->engine, test->floor, path) != 1;
    }
    polygons_free(test->engine, path);
    return crosses;
}

void warn_of_unused_lines(geos engine, sketch *drawn, const GEOSGeometry *floor) {
    const unused_line *lines = (const void *)drawn->unused_lines.data;
    size_t count = drawn->unused_lines.size / sizeof *lines;
    crossing_test test = {engine, floor, floor ? GEOSPrepare_r(engine, floor) : NULL, MOST_STEPS};
    for (size_t i = 0; test.index && i < count && json_object_size(drawn->ignored) < MAX_LISTED;
         i++)
        if (may_cross(&test, drawn, &lines[i]))
            note(drawn, label_or_number(sketch_text(drawn, lines[i].label), lines[i].number));
    if (test.index) GEOSPreparedGeom_destroy_r(engine, test.index);
    if (json_object_size(drawn->ignored) > 0)
        names_list_in(
            warn_of(
                drawn->in, "line_ignored", FIELD("obstacles"),
                "has lines that were left out, so routes may cross them: %s. If one is in the way, "
                "give its label in the option obstacles. If one goes round floor, make it a "
                "polygon.",
                names_phrase(drawn->ignored).text),
            drawn->ignored);
}
