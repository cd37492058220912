#include "core/travel/stencil.h"

/* Lengths are in cells, with the start at the centre of cell (0, 0). */
typedef struct {
    const machine_body *body;
    double per_metre, radius;
    int32_t extent;
    bool *cells;
} canvas;

static bool *cell_of(const canvas *sheet, int32_t column, int32_t row) {
    return &sheet->cells[(size_t)(row + sheet->extent) * (size_t)(2 * sheet->extent + 1) +
                         (size_t)(column + sheet->extent)];
}

/* The x range of all within `radius` of an edge, in one row. */
static interval edge_in_row(segment edge, double radius, int32_t row) {
    interval span = empty_interval();
    if (lesser(edge.from.y, edge.to.y) - radius > row + 0.5 ||
        greater(edge.from.y, edge.to.y) + radius < row - 0.5)
        return span;
    for (int side = -1; side <= 1; side += 2) {
        point lift = {0, row + side * 0.5};
        span = interval_hull(
            span,
            axis_within_capsule((segment){minus(edge.from, lift), minus(edge.to, lift)}, radius));
    }
    interval within = segment_within_band(edge, row - 0.5, row + 0.5);
    return interval_hull(span, (interval){within.from - radius, within.to + radius});
}

static void paint_convex(const canvas *sheet, const point *corners, size_t count) {
    box bounds = empty_box();
    for (size_t i = 0; i < count; i++) bounds = box_with(bounds, corners[i]);
    bounds = box_grown(bounds, sheet->radius);
    for (int32_t row = (int32_t)lround(bounds.low.y); row <= lround(bounds.high.y); row++) {
        interval span = empty_interval();
        for (size_t i = 0; i < (count == 2 ? 1 : count); i++)
            span = interval_hull(span, edge_in_row((segment){corners[i], corners[(i + 1) % count]},
                                                   sheet->radius, row));
        if (span.from > span.to) continue;
        for (int32_t column = (int32_t)lround(span.from); column <= lround(span.to); column++)
            *cell_of(sheet, column, row) = true;
    }
}

static void place_body(const canvas *sheet, axes frame, point *corners) {
    for (size_t i = 0; i < sheet->body->corner_count; i++)
        corners[i] = scaled(out_of_axes(frame, sheet->body->corners[i]), sheet->per_metre);
}

/* The body at poses under a cell apart, and the paths of its corners between them. */
static void paint_leg(const canvas *sheet, const leg_shape *shape) {
    size_t count = sheet->body->corner_count;
    int steps =
        (int)((shape->length + fabs(shape->turn) * sheet->body->reach) * sheet->per_metre) + 1;
    point before[MOST_BODY_CORNERS], corners[MOST_BODY_CORNERS] = {0};
    place_body(sheet, (axes){shape->from, shape->facing}, corners);
    paint_convex(sheet, corners, count);
    for (int step = 1; step <= steps; step++) {
        for (size_t i = 0; i < count; i++) before[i] = corners[i];
        leg_shape part = shape_part(shape, 0, (double)step / steps);
        place_body(
            sheet,
            (axes){part.to, rotated(shape->facing, direction_at(shape->turn * step / steps))},
            corners);
        paint_convex(sheet, corners, count);
        for (size_t i = 0; i < count; i++) paint_convex(sheet, (point[]){before[i], corners[i]}, 2);
    }
}

stencil stencil_of(arena *memory, const machine_body *body, const leg_shape *legs, size_t count,
                   double side, int32_t extent) {
    /* In cells: more than a corner's true path leaves its chord, or an exact test adds for
     * rounding. */
    static const double SPARE = 0.04;
    size_t across = 2 * (size_t)extent + 1;
    canvas sheet = {body, 1 / side, (body->clearance + LEAST_CLEARANCE) / side + SPARE, extent,
                    NEW(memory, bool, across *across)};
    for (size_t i = 0; i < count; i++) paint_leg(&sheet, &legs[i]);
    stencil runs = {.memory = memory};
    for (int32_t row = -extent; row <= extent; row++) {
        for (int32_t column = -extent; column <= extent; column++) {
            if (!*cell_of(&sheet, column, row)) continue;
            if (runs.count == 0 || column == -extent || !*cell_of(&sheet, column - 1, row))
                PUSH(&runs, (stencil_run){column, row, 0});
            LAST(&runs).length++;
        }
    }
    return runs;
}
