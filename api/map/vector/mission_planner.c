/* Mission Planner's text files: QGC WPL 110, with fences or an outline, and .poly. */
#include <math.h>

#include "api/map/vector/features.h"
#include "api/map/vector/fences.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/tangles.h"
#include "api/text.h"

enum { INDEX, COMMAND = 3, FIRST_PARAMETER, LATITUDE = 8, LONGITUDE, COLUMN_COUNT = 12 };

/* MAVLink's MAV_CMD. */
enum {
    WAYPOINT = 16,
    INCLUSION_CORNER = 5001,
    EXCLUSION_CORNER,
    INCLUSION_CIRCLE,
    EXCLUSION_CIRCLE
};

typedef struct {
    sketch *drawn;
    span rest;
    size_t line; /* the number of the last that was taken */
    double numbers[COLUMN_COUNT];
    size_t count; /* of those numbers; 0 at the end of the file */
} rows;

/* PX4 writes "nan" for a parameter that is not set. */
static bool take_number(span *line, bool commas_part, double *number) {
    span cell = text_take_until(line, commas_part ? " \t;," : " \t;");
    while (line->size > 0 && (text_is_space(line->data[0]) || line->data[0] == ','))
        *line = text_from(*line, 1);
    *number = NAN;
    if (cell.size > 0 && cell.data[cell.size - 1] == ',') cell.size--;
    return text_is(cell, "nan") || text_decimal(cell, number);
}

static bool take_row(rows *from, size_t least, size_t most, const char *form) {
    span line = {"", 0};
    for (; line.size == 0 && from->rest.size > 0; from->line++) {
        line = text_take_line(&from->rest);
        line = text_trim(text_take_until(&line, "#"));
    }
    span whole = line;
    bool commas_part = text_contains(line, "."), sound = true;
    for (from->count = 0; sound && line.size > 0; from->count++)
        sound = from->count < most && take_number(&line, commas_part, &from->numbers[from->count]);
    return (sound && (whole.size == 0 || from->count >= least)) ||
           refuse(from->drawn->in, "has \"%.*s\" on line %zu; each line must be %s.",
                  text_quoted(whole), whole.data, from->line, form);
}

static bool take_item(rows *from) {
    return take_row(from, COLUMN_COUNT, COLUMN_COUNT, "12 numbers, with tabs between");
}

static oarp_point place_of(const rows *from) {
    return (oarp_point){from->numbers[LONGITUDE], from->numbers[LATITUDE]};
}

/* Only the count in each row parts one polygon from the next. */
static bool read_polygon(rows *from) {
    sketch *drawn = from->drawn;
    double command = from->numbers[COMMAND], corners = from->numbers[FIRST_PARAMETER];
    size_t first_line = from->line;
    state_fence(drawn, command == INCLUSION_CORNER);
    if (!sketch_begin_ring(drawn, RING_OUTLINE)) return false;
    for (size_t taken = 1;; taken++) {
        if (!(corners >= 3) || from->count == 0 || from->numbers[COMMAND] != command ||
            from->numbers[FIRST_PARAMETER] != corners)
            return refuse(
                drawn->in,
                "has a fence from line %zu that should have %g corners, and has %zu. A "
                "fence needs three or more, each with their count as its first parameter.",
                first_line, corners, taken - 1);
        if (!sketch_add_point(drawn, place_of(from))) return false;
        if ((double)taken >= corners) return sketch_end_feature(drawn);
        if (!take_item(from)) return false;
    }
}

static bool read_fence(rows *from) {
    double command = from->numbers[COMMAND], radius = from->numbers[FIRST_PARAMETER];
    if (command <= EXCLUSION_CORNER) return read_polygon(from);
    if (!(radius > 0 && fabs(place_of(from).y) <= 90))
        return refuse(from->drawn->in, "has a circle with no radius or no centre on line %zu.",
                      from->line);
    return draw_fence_circle(from->drawn, command == INCLUSION_CIRCLE, place_of(from), radius);
}

static bool draw_outline(sketch *drawn, const buffer *corners) {
    size_t count = corners->size / sizeof(oarp_point);
    if (corners->failed) return problem_no_memory(drawn->in->fault);
    if (count < 3) return true;
    if (!sketch_add_ring(drawn, RING_LINE, (const void *)corners->data, count)) return false;
    if (!ring_crosses_itself(drawn, drawn->ring_count - 1, 0)) return sketch_close_line(drawn);
    return refuse(drawn->in, "has waypoints that cross their own way home, so they are a mission "
                             "and no outline. Send the area as a fence, or as a .poly file.");
}

bool waypoints_read(sketch *drawn, span text) {
    set_format(drawn->in, "ardupilot_fence");
    drawn->source.units = UNITS_DEGREES;
    rows from = {drawn, text_trim(text), .line = 1};
    text_take_line(&from.rest);
    buffer corners = {0};
    bool done = take_item(&from), enclosed = false;
    for (size_t fences = 0; done && from.count > 0; done = done && take_item(&from)) {
        double command = from.numbers[COMMAND];
        oarp_point at = place_of(&from);
        enclosed |= command == INCLUSION_CORNER || command == INCLUSION_CIRCLE;
        if (command >= INCLUSION_CORNER && command <= EXCLUSION_CIRCLE)
            done = ++fences > MAX_FENCES ? refuse_fence_count(drawn->in) : read_fence(&from);
        else if (command == WAYPOINT && from.numbers[INDEX] > 0 && (at.x != 0 || at.y != 0))
            buffer_append(&corners, &at, sizeof at);
    }
    done = done && (enclosed || draw_outline(drawn, &corners));
    buffer_free(&corners);
    return done;
}

/* The older .fen file looks the same, but opens with a point to return to. */
static void drop_return_point(sketch *drawn) {
    sketch_ring *ring = &sketch_rings(drawn)[drawn->ring_count - 1];
    oarp_ring all = sketch_line_at(drawn, drawn->ring_count - 1);
    if (all.point_count < 2 ||
        !line_is_closed((oarp_ring){all.points + 1, all.point_count - 1, false}, true))
        return;
    sketch_points(drawn)[ring->first] = all.points[1];
}

bool poly_read(sketch *drawn, span text) {
    set_format(drawn->in, "mission_planner_poly");
    drawn->source.units = UNITS_DEGREES;
    rows from = {.drawn = drawn, .rest = text};
    if (!sketch_begin_ring(drawn, RING_OUTLINE)) return false;
    while (take_row(&from, 2, 3, "a latitude and a longitude")) {
        if (from.count == 0) {
            drop_return_point(drawn);
            return true;
        }
        if (!sketch_add_point(drawn, (oarp_point){from.numbers[1], from.numbers[0]})) break;
    }
    return false;
}
