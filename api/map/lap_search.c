/* From many places on the walk, looks ahead for where it first comes back. Of the loops that hold
 * about the most ground, the lap is the one that closes best. What is left before it and after it
 * is searched again, for a pond or a second lawn. */
#include "api/map/lap_search.h"

#include <stdlib.h>

#include "api/map/extent.h"
#include "api/map/shape.h"
#include "core/base/geometry.h"

enum { MOST_STEPS = 30000000, MOST_STARTS = 2000, STARTS_PER_POINT = 50 };

#define WIDEST_GAP 5.0   /* metres: a phone's error */
#define NARROW_GAP 1.0   /* metres: a neck that is narrower than this is a way there and back */
#define SMALLEST_LAP 1.0 /* square metres: less is the drift of a receiver at rest */
#define ABOUT_ALL 0.8    /* of an area */
#define SAME_HEADING 0.7 /* the cosine of 45 degrees */
/* Metres of gap that are as bad as one more metre of lap. So the way from the house is cut off. */
#define GAP_PER_METRE 0.02
/* Of the walk's length, or of the most ground that it goes round, counted once for each time. */
#define LEAST_SHARE 0.2
#define SMALLEST_OTHER_LAWN 0.1 /* of the largest lap */

typedef struct {
    const measured_line *line;
    double *swept; /* for each point: the area that the line to it from the start has passed over */
    lap *loops;    /* room for MOST_STARTS + 1 */
    double widest_gap;
    size_t steps;
} lap_search;

static double swept_up_to(const lap_search *self, double place, point at) {
    size_t edge = line_edge_at(self->line, place);
    return self->swept[edge] + cross(self->line->points[edge], at) / 2;
}

static point heading_at(const measured_line *line, double place) {
    return direction_to(line_point_at(line, place - WIDEST_GAP / 2),
                        line_point_at(line, place + WIDEST_GAP / 2));
}

static lap loop_between(const lap_search *self, double from, double to) {
    point start = line_point_at(self->line, from), end = line_point_at(self->line, to);
    return (lap){
        from, to, distance(start, end),
        swept_up_to(self, to, end) - swept_up_to(self, from, start) + cross(end, start) / 2, false};
}

/* Two stripes and the turn between them have a gap as wide as themselves. */
static bool is_closed(lap loop) {
    return fabs(loop.area) >= SMALLEST_LAP && loop.gap * (loop.to - loop.from) <= fabs(loop.area);
}

/* Its gap is INFINITY if the walk does not come back before `end`. */
static lap first_loop(lap_search *self, double from, double end) {
    const measured_line *line = self->line;
    point start = line_point_at(line, from);
    lap best = {.gap = INFINITY};
    for (size_t i = line_edge_at(line, from) + 1;
         i + 1 < line->count && line->along[i] < end && ++self->steps < MOST_STEPS;) {
        const point *edge = line->points + i;
        point near = nearest_on_segment((segment){edge[0], edge[1]}, start);
        double to = line->along[i] + distance(edge[0], near);
        if (to <= end && distance(near, start) <= lesser(self->widest_gap, best.gap)) {
            lap loop = loop_between(self, from, to);
            if (is_closed(loop) && isinf(best.gap))
                end = lesser(end, to + lesser(2 * self->widest_gap, (to - from) / 4));
            if (is_closed(loop)) best = loop;
        }
        double far = distance(edge[1], start) - self->widest_gap;
        i = far > 0 && i + 2 < line->count ? line_edge_at(line, line->along[i + 1] + far) : i + 1;
    }
    best.retraces = dot(heading_at(line, from), heading_at(line, best.to)) > SAME_HEADING;
    return best;
}

static double cost_of(lap loop) { return loop.gap + GAP_PER_METRE * (loop.to - loop.from); }

/* A loop from the house and back may hold several laps, so one that retraces comes first. */
static const lap *best_of(const lap *loops, size_t count) {
    double most = 0, most_retracing = 0;
    for (const lap *next = loops; next < loops + count; next++) {
        most = greater(most, fabs(next->area));
        if (next->retraces) most_retracing = greater(most_retracing, fabs(next->area));
    }
    bool must_retrace = most_retracing >= LEAST_SHARE * most;
    const lap *best = NULL;
    for (const lap *next = loops; next < loops + count; next++)
        if ((next->retraces || !must_retrace) &&
            fabs(next->area) >= ABOUT_ALL * (must_retrace ? most_retracing : most) &&
            (!best || cost_of(*next) < cost_of(*best)))
            best = next;
    return best;
}

/* `count` loops are there already. Says false if there are too many laps. */
static bool search_part(lap_search *self, double from, double to, size_t count, lap_list *laps) {
    size_t points = line_edge_at(self->line, to) - line_edge_at(self->line, from);
    size_t starts =
        points < MOST_STARTS / STARTS_PER_POINT ? points * STARTS_PER_POINT : MOST_STARTS;
    for (size_t i = 0; i < starts && ++self->steps < MOST_STEPS; i++) {
        lap loop = first_loop(self, from + (to - from) * (double)i / (double)starts, to);
        if (isfinite(loop.gap)) self->loops[count++] = loop;
    }
    const lap *best = best_of(self->loops, count);
    if (!best) return true;
    if (laps->count == MOST_LAPS) return false;
    lap found = laps->items[laps->count++] = *best;
    return search_part(self, from, found.from, 0, laps) && search_part(self, found.to, to, 0, laps);
}

static int largest_first(const void *one, const void *other) {
    const lap *a = one, *b = other;
    if (fabs(a->area) != fabs(b->area)) return fabs(a->area) > fabs(b->area) ? -1 : 1;
    return (a->from > b->from) - (a->from < b->from);
}

static oarp_ring points_of(const measured_line *line, double from, double to) {
    size_t first = line_edge_at(line, from) + 1;
    return (oarp_ring){line->points + first, line_edge_at(line, to) + 1 - first, false};
}

static extent extent_of_part(const measured_line *line, double from, double to) {
    oarp_ring part = points_of(line, from, to);
    extent around = extent_of(part.points, part.point_count);
    extent_add(&around, line_point_at(line, from));
    extent_add(&around, line_point_at(line, to));
    return around;
}

static double size_of(extent around) { return distance(around.low, around.high); }

/* Nothing but a step or two lies before the lap and after it, or the rest is a second lobe. */
static bool is_one_outline(const measured_line *line, lap largest, lap whole) {
    return (size_of(extent_of_part(line, 0, largest.from)) <= NARROW_GAP &&
            size_of(extent_of_part(line, largest.to, line->length)) <= NARROW_GAP) ||
           (!largest.retraces && whole.area / largest.area < ABOUT_ALL);
}

/* Not so a loop in a long line, or one round a pond in a walk that was never finished. */
static bool is_mostly_laps(const lap_list *laps, lap whole) {
    double length = 0, rest = whole.area;
    for (const lap *next = laps->items; next < laps->items + laps->count; next++) {
        length += next->to - next->from;
        rest -= next->area;
    }
    return length >= LEAST_SHARE * whole.to && fabs(rest) <= 2 * fabs(laps->items->area);
}

static bool is_same_lap(const measured_line *line, lap a, lap b) {
    extent one = extent_of_part(line, a.from, a.to), other = extent_of_part(line, b.from, b.to);
    return distance(one.low, other.low) + distance(one.high, other.high) <=
           (1 - ABOUT_ALL) * size_of(one);
}

/* Keeps one lap of each thing. A small loop outside the largest is a turn on the way there. */
static void drop_needless(const measured_line *line, lap_list *laps) {
    lap largest = laps->items[0];
    size_t kept = 1;
    for (size_t i = 1; i < laps->count; i++) {
        lap next = laps->items[i];
        extent around = extent_of_part(line, next.from, next.to);
        bool needed = fabs(next.area) >= SMALLEST_OTHER_LAWN * fabs(largest.area) ||
                      ring_contains(points_of(line, largest.from, largest.to),
                                    between(around.low, around.high, 0.5));
        for (size_t k = 0; needed && k < kept; k++)
            needed = !is_same_lap(line, laps->items[k], next);
        if (needed) laps->items[kept++] = next;
    }
    laps->count = kept;
}

static bool has_laps(lap_search *self, bool ends_near_start, lap_list *laps) {
    const measured_line *line = self->line;
    for (size_t i = 1; i < line->count; i++)
        self->swept[i] = self->swept[i - 1] + cross(line->points[i - 1], line->points[i]) / 2;
    lap whole = self->loops[0] = loop_between(self, 0, line->length);
    if (!search_part(self, 0, line->length, ends_near_start, laps) || laps->count == 0 ||
        self->steps >= MOST_STEPS)
        return false;
    qsort(laps->items, laps->count, sizeof *laps->items, largest_first);
    return !(ends_near_start && is_one_outline(line, laps->items[0], whole)) &&
           is_mostly_laps(laps, whole);
}

bool laps_find(const measured_line *line, bool ends_near_start, size_t *steps, lap_list *laps) {
    lap_search search = {line, calloc(line->count, sizeof *search.swept),
                         malloc((MOST_STARTS + 1) * sizeof *search.loops),
                         ends_near_start ? NARROW_GAP : WIDEST_GAP, *steps};
    bool done = search.swept && search.loops;
    laps->count = 0;
    if (done && has_laps(&search, ends_near_start, laps))
        drop_needless(line, laps);
    else
        laps->count = 0;
    *steps = search.steps;
    free(search.swept);
    free(search.loops);
    return done;
}
