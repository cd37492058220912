/* Branch and bound over squares of shifts. No shift in a square can put a sample on a wall if the
 * square's centre leaves it further off than half the square's diagonal. */
#include "core/tracks/shift.h"

#include "core/floor/scan.h"

enum {
    SAMPLES = 1024,
    /* A shift must place 2% more of the walls than none does. The end walls of a corridor that is
     * fifty times as long as it is wide are that much. */
    CLEAR_GAIN = SAMPLES / 50,
    STEPS_PER_REACH = 4,
    MOST_PIXELS_ACROSS = 32768,
    /* Squares tried. Only walls as dense as noise need more, and those agree at any shift. */
    MOST_TRIES = 100000
};

/* The shifts within step * 2^level of `centre`, along both axes. */
typedef struct {
    point centre;
    int level;
    size_t misses; /* no shift in the square leaves fewer samples off the walls */
} square;

typedef struct {
    point origin;
    region pixels;
} near_walls;

typedef struct {
    point *samples;
    double step;
    near_walls *levels;
} search;

static double length_of(const segment_list *walls) {
    double length = 0;
    for (size_t i = 0; i < walls->count; i++)
        length += distance(walls->items[i].from, walls->items[i].to);
    return length;
}

static box bounds_of(const segment_list *walls) {
    box bounds = empty_box();
    for (size_t i = 0; i < walls->count; i++) bounds = box_with(bounds, walls->items[i].from);
    return bounds;
}

static double side_of(box bounds) {
    return greater(bounds.high.x - bounds.low.x, bounds.high.y - bounds.low.y);
}

static point *sample_evenly(arena *memory, const segment_list *walls) {
    point *samples = NEW(memory, point, SAMPLES);
    double gap = length_of(walls) / SAMPLES, ahead = gap / 2;
    for (size_t i = 0, count = 0; i < walls->count; i++) {
        segment wall = walls->items[i];
        double length = distance(wall.from, wall.to);
        for (; ahead < length && count < SAMPLES; ahead += gap)
            samples[count++] = between(wall.from, wall.to, ahead / length);
        ahead -= length;
    }
    return samples;
}

static near_walls lay_near(arena *memory, const segment_list *walls, double radius, double pixel) {
    box bounds = box_grown(bounds_of(walls), radius + pixel);
    segment_list placed = {.memory = memory};
    for (const segment *wall = walls->items; wall < walls->items + walls->count; wall++)
        PUSH(&placed, (segment){minus(wall->from, bounds.low), minus(wall->to, bounds.low)});
    point size = minus(bounds.high, bounds.low);
    lattice pixels = {pixel, (int32_t)(size.x / pixel) + 1, (int32_t)(size.y / pixel) + 1};
    return (near_walls){bounds.low, region_of_capsules(memory, pixels, &placed, radius)};
}

/* Level 0 stands for the square's centre alone. */
static near_walls *lay_levels(arena *memory, const segment_list *walls, double step, int top) {
    near_walls *levels = NEW(memory, near_walls, (size_t)top + 1);
    levels[0] = lay_near(memory, walls, STEPS_PER_REACH * step, step);
    for (int level = 1; level <= top; level++) {
        double half = ldexp(step, level), pixel = half / 2;
        levels[level] =
            lay_near(memory, walls, STEPS_PER_REACH * step + sqrt(2) * half + pixel, pixel);
    }
    return levels;
}

/* Counts no further than `enough` misses. */
static square try_square(const search *self, point centre, int level, size_t enough) {
    const near_walls *near = &self->levels[level];
    point offset = minus(centre, near->origin);
    square tried = {centre, level, 0};
    for (size_t i = 0; i < SAMPLES && tried.misses < enough; i++)
        tried.misses += !region_holds(&near->pixels, plus(self->samples[i], offset));
    return tried;
}

/* The most promising comes last, and of equals the shortest shift. */
static int by_promise(const void *a, const void *b) {
    const square *first = a, *second = b;
    if (first->misses != second->misses) return first->misses > second->misses ? -1 : 1;
    double lead = dot(second->centre, second->centre) - dot(first->centre, first->centre);
    return (lead > 0) - (lead < 0);
}

/* Improves on `best`, if a shift in `root` does. */
static square best_in(arena *memory, const search *self, square root, square best) {
    LIST(square) open = {.memory = memory};
    PUSH(&open, root);
    for (size_t tries = 0; open.count > 0 && tries < MOST_TRIES;) {
        square next = open.items[--open.count];
        if (next.misses >= best.misses) continue;
        if (next.level == 0) {
            best = next;
            continue;
        }
        check_cancelled(memory);
        double half = ldexp(self->step, next.level - 1);
        for (int corner = 0; corner < 4; corner++, tries++) {
            point travel = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1};
            square part =
                try_square(self, stepped(next.centre, travel, half), next.level - 1, best.misses);
            PUSH(&open, part);
        }
        sort_items(open.items + open.count - 4, 4, sizeof *open.items, by_promise);
    }
    return best;
}

/* All shifts within reach of the true one are as good as it is, so it lies in their middle. */
static point middle_of_best(const search *self, square best) {
    enum { STEPS = 2 * STEPS_PER_REACH };
    point sum = {0};
    size_t count = 0, least = best.misses;
    for (int row = -STEPS; row <= STEPS; row++)
        for (int column = -STEPS; column <= STEPS; column++) {
            point shift = stepped(best.centre, (point){column, row}, self->step);
            size_t misses = try_square(self, shift, 0, least + 1).misses;
            if (misses > least) continue;
            count = misses < least ? 1 : count + 1;
            sum = misses < least ? shift : plus(sum, shift);
            least = misses;
        }
    return scaled(sum, 1 / (double)count);
}

static wall_match match_part(arena *memory, const segment_list *part, const segment_list *whole,
                             double reach, double least_shared) {
    box from = bounds_of(part), to = bounds_of(whole);
    double range = (side_of(from) + side_of(to)) / 2;
    search self = {sample_evenly(memory, part),
                   .step = greater(reach / STEPS_PER_REACH, 2 * range / MOST_PIXELS_ACROSS)};
    int top = (int)greater(ceil(log2(range / self.step)), 1);
    self.levels = lay_levels(memory, whole, self.step, top);

    square still = best_in(memory, &self, (square){.level = 1}, (square){.misses = SAMPLES});
    square bar = {.level = -1,
                  .misses = (size_t)clamp((double)still.misses - CLEAR_GAIN, 0,
                                          (1 - least_shared) * SAMPLES)};
    point apart = minus(between(to.low, to.high, 0.5), between(from.low, from.high, 0.5));
    square best = best_in(memory, &self, (square){apart, top, 0}, bar);
    if (best.level == bar.level) return (wall_match){.shared = 1 - (double)still.misses / SAMPLES};
    return (wall_match){1 - (double)best.misses / SAMPLES, middle_of_best(&self, best)};
}

/* Either map may show only a part of the other, so the one with less wall is looked for. */
wall_match match_walls(arena *memory, const segment_list *before, const segment_list *now,
                       double reach, double least_shared) {
    arena *scratch = arena_open(memory);
    bool grew = length_of(before) <= length_of(now);
    wall_match found =
        match_part(scratch, grew ? before : now, grew ? now : before, reach, least_shared);
    if (!grew) found.shift = scaled(found.shift, -1);
    arena_close(scratch);
    return found;
}
