#include "api/map/vector/fixes.h"

#include <stdlib.h>

#include "api/text.h"

/* Times the median error. Under an open sky, HDOP wanders by a factor of two. */
#define MUCH_WORSE 3.0

/* A fix's error is about the product of these. Each is 0 where the file does not give it. */
enum { DILUTION, RANGE_ERROR, FACTOR_COUNT };

typedef struct {
    double factors[FACTOR_COUNT];
} quality;

/* Rough metres. To lose corrections alone is not much worse; to lose the height or the fix is. */
static double range_error(span fix) {
    if (text_is(fix, "rtk")) return 0.5; /* fixed or float: both are good enough to keep */
    if (text_is(fix, "dgps") || text_is(fix, "pps")) return 1;
    if (text_is(fix, "3d")) return 2;
    if (text_is(fix, "2d")) return 10;
    return text_is(fix, "none") ? 1000 : 0;
}

void fixes_note(fix_list *fixes, const sketch *drawn, span key, span value) {
    bool dilution = text_is(key, "hdop");
    if (!dilution && !text_is(key, "fix")) return;
    size_t count = sketch_rings(drawn)[drawn->ring_count - 1].count;
    buffer *list = &fixes->qualities;
    while (!list->failed && list->size < count * sizeof(quality))
        buffer_append(list, &(quality){0}, sizeof(quality));
    if (list->failed || count == 0) return;
    double *factors = ((quality *)(void *)list->data)[count - 1].factors, number = 0;
    if (!dilution) factors[RANGE_ERROR] = range_error(text_trim(value));
    if (dilution && text_decimal(value, &number) && number > 0) factors[DILUTION] = number;
}

static int ascending(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* `scratch` has room for `count` numbers. */
static quality median_of(const quality *all, size_t count, double *scratch) {
    quality median = {0};
    for (size_t factor = 0; factor < FACTOR_COUNT; factor++) {
        size_t given = 0;
        for (size_t i = 0; i < count; i++)
            if (all[i].factors[factor] > 0) scratch[given++] = all[i].factors[factor];
        qsort(scratch, given, sizeof *scratch, ascending);
        if (given > 0) median.factors[factor] = scratch[given / 2];
    }
    return median;
}

static bool is_poor(quality fix, quality median) {
    double ratio = 1;
    for (size_t factor = 0; factor < FACTOR_COUNT; factor++)
        if (fix.factors[factor] > 0) ratio *= fix.factors[factor] / median.factors[factor];
    return ratio > MUCH_WORSE;
}

/* A closed recording stays closed, even if its first or last fixes are dropped. */
static bool drop_points(sketch *drawn, const quality *all, size_t count, quality median) {
    sketch_ring *ring = &sketch_rings(drawn)[drawn->ring_count - 1];
    oarp_point *points = sketch_points(drawn) + ring->first, first_poor = {0, 0};
    bool closed = line_is_closed(sketch_line_at(drawn, drawn->ring_count - 1), false);
    size_t kept = 0;
    for (size_t i = 0; i < ring->count; i++) {
        if (i >= count || !is_poor(all[i], median))
            points[kept++] = points[i];
        else if (kept == i)
            first_poor = points[i];
    }
    if (kept == ring->count) return true;
    warn_of(drawn->in, "poor_fixes",
            FACTS(NULL, &first_poor, {"count", ring->count - kept}, {"total", ring->count}),
            "has a recording in which %zu of %zu fixes are much worse than the rest, the first at "
            "(%.9g, %.9g). They were left out, so the line runs straight there.",
            ring->count - kept, ring->count, first_poor.x, first_poor.y);
    ring->count = kept;
    drawn->point_count = ring->first + kept;
    drawn->points.size = drawn->point_count * sizeof *points;
    return !closed || line_is_closed(sketch_line_at(drawn, drawn->ring_count - 1), false) ||
           sketch_close_line(drawn);
}

bool fixes_drop_poor(fix_list *fixes, sketch *drawn) {
    const quality *all = (const void *)fixes->qualities.data;
    size_t count = fixes->qualities.size / sizeof *all;
    if (count == 0 && !fixes->qualities.failed) return true;
    double *scratch = fixes->qualities.failed ? NULL : malloc(count * sizeof *scratch);
    bool done = scratch ? drop_points(drawn, all, count, median_of(all, count, scratch))
                        : problem_no_memory(drawn->in->fault);
    free(scratch);
    buffer_free(&fixes->qualities);
    return done;
}
