#include "core/tracks/track.h"

#include "core/floor/outline.h"

enum {
    NOISE_SAMPLES = 1000,
    /* Poses are thinned this many at a time. A whole zigzag would take quadratic time. */
    WINDOW = 256,
    /* A line's poses outweigh the one at its end by at most this. With more, two lines that are
     * nearly one would push their corner far along. */
    MOST_WEIGHT = 10
};
static const double LONGEST_STEP = 5; /* seconds */
static const double MOST_SPEED = 2;   /* times the robot's */
/* Five standard deviations of white noise, in medians of a pose's distance from the line through
 * its neighbours. */
static const double NOISE_MEDIANS = 6;
/* The bounds on the tolerance, in tools. */
static const double FINEST = 0.01, COARSEST = 0.25;

static int by_value(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* How far noise may move a pose. A slow sway does not show in it, since the robot really swayed. */
static double noise_of(arena *memory, const track_pose *given, size_t count) {
    number_list asides = {.memory = memory};
    for (size_t i = 1; i + 1 < count; i += count / NOISE_SAMPLES + 1) {
        point before = given[i - 1].at, after = given[i + 1].at;
        if (!same_point(before, after))
            PUSH(&asides, fabs(cross(direction_to(before, after), minus(given[i].at, before))));
    }
    /* A few poses may well be all corners. */
    if (asides.count < 2 * MOST_WEIGHT) return 0;
    SORT(&asides, by_value);
    return NOISE_MEDIANS * asides.items[asides.count / 2];
}

typedef struct {
    const track_pose *given;
    double top_speed, noise, tolerance;
    index_list kept, corners, pending;
} thinning;

static bool is_jump(const thinning *work, size_t to) {
    const track_pose *end = &work->given[to];
    double seconds = end->time - end[-1].time;
    return seconds > LONGEST_STEP ||
           distance(end[-1].at, end->at) > MOST_SPEED * work->top_speed * seconds + work->noise;
}

static bool is_near_last(const thinning *work, size_t index) {
    return distance(work->given[LAST(&work->kept)].at, work->given[index].at) < 2 * work->tolerance;
}

/* Keeps the corners after `first`, and `last`. */
static void thin_run(thinning *work, size_t first, size_t last) {
    for (size_t from = first; from < last; from += WINDOW) {
        point points[WINDOW + 1];
        size_t steps = last - from < WINDOW ? last - from : WINDOW;
        for (size_t i = 0; i <= steps; i++) points[i] = work->given[from + i].at;
        find_corners(&(oarp_ring){points, steps + 1, false}, steps, work->tolerance, &work->pending,
                     &work->corners);
        for (size_t i = 0; i < work->corners.count; i++)
            if (!is_near_last(work, from + work->corners.items[i]))
                PUSH(&work->kept, (uint32_t)from + work->corners.items[i]);
        check_cancelled(work->kept.memory);
    }
    if (LAST(&work->kept) != first && is_near_last(work, last)) work->kept.count--;
    PUSH(&work->kept, (uint32_t)last);
}

/* A run has no jump, and keeps its tool on or off. A jump is a run of its own. */
static void thin_runs(thinning *work, size_t count) {
    PUSH(&work->kept, 0);
    for (size_t first = 0, last = 1; last < count; first = last++) {
        bool jumps = is_jump(work, last);
        while (!jumps && last + 1 < count && !is_jump(work, last + 1) &&
               work->given[last + 1].tool == work->given[last].tool)
            last++;
        thin_run(work, first, last);
    }
}

/* What the lines that meet at a corner ask of it, as the normal equations of least squares. */
typedef struct {
    double xx, xy, yy;
    point shift;
} pull;

static void add_pull(pull *sum, point normal, double shift, double weight) {
    sum->xx += weight * normal.x * normal.x;
    sum->xy += weight * normal.x * normal.y;
    sum->yy += weight * normal.y * normal.y;
    sum->shift = stepped(sum->shift, normal, weight * shift);
}

static point pulled(point at, pull sum) {
    double xx = sum.xx + 1, yy = sum.yy + 1;
    point move = {yy * sum.shift.x - sum.xy * sum.shift.y, xx * sum.shift.y - sum.xy * sum.shift.x};
    return stepped(at, move, 1 / (xx * yy - sum.xy * sum.xy));
}

/* Thinning keeps the poses that stray furthest. So a line is fitted to all those between two
 * corners, and it pulls both of `ends` onto it. */
static void fit_line(const track_pose *first, const track_pose *last, pull *ends) {
    axes chord = {first->at, direction_to(first->at, last->at)};
    double count = (double)(last - first + 1), squares = 0, products = 0;
    point mean = {0, 0};
    for (const track_pose *each = first; each <= last; each++) {
        point at = into_axes(chord, each->at);
        mean = stepped(mean, at, 1 / count);
        squares += at.x * at.x;
        products += at.x * at.y;
    }
    double slope = (products - count * mean.x * mean.y) / (squares - count * mean.x * mean.x);
    for (int end = 0; end < 2; end++)
        add_pull(&ends[end], left_of(chord.axis),
                 mean.y + slope * (end * distance(first->at, last->at) - mean.x),
                 lesser(count - 2, MOST_WEIGHT));
}

static bool is_backing(const track_pose *first, const track_pose *last) {
    double ahead = 0;
    for (const track_pose *end = first + 1; end <= last; end++)
        if (!isnan(end->yaw)) ahead += dot(minus(end->at, end[-1].at), direction_at(end->yaw));
    return ahead < 0;
}

static track_pose *fitted_corners(arena *memory, const thinning *work) {
    const index_list *kept = &work->kept;
    track_pose *poses = NEW(memory, track_pose, kept->count);
    pull *pulls = NEW(kept->memory, pull, kept->count);
    poses[0] = work->given[0];
    for (size_t i = 1; i < kept->count; i++) {
        const track_pose *first = &work->given[kept->items[i - 1]];
        const track_pose *last = &work->given[kept->items[i]];
        poses[i] = *last;
        poses[i].jump = is_jump(work, kept->items[i]);
        poses[i].reverse = is_backing(first, last);
        if (distance(first->at, last->at) > work->tolerance) fit_line(first, last, &pulls[i - 1]);
    }
    for (size_t i = 0; i < kept->count; i++) poses[i].at = pulled(poses[i].at, pulls[i]);
    return poses;
}

static void add_figures(track *recorded, const track_pose *last_given) {
    recorded->end = (pose){last_given->at, NAN};
    for (const track_pose *end = recorded->poses + 1; end < recorded->poses + recorded->pose_count;
         end++) {
        double length = distance(end[-1].at, end->at);
        recorded->jump_count += end->jump;
        recorded->length += end->jump ? 0 : length;
        if (length > recorded->tolerance)
            recorded->end.heading =
                heading_of(scaled(minus(end->at, end[-1].at), end->reverse ? -1 : 1));
    }
    if (!isnan(last_given->yaw)) recorded->end.heading = last_given->yaw;
}

/* Poses need have no yaw, so a robot waits only once it has been in one place for as long as a
 * full spin takes. What it did in a gap of the record is not known, and counts as driving. */
static void add_times(track *recorded, const thinning *work, size_t count, double spin_time) {
    const track_pose *came = work->given;
    for (const track_pose *end = came + 1; end < work->given + count; end++) {
        if (distance(came->at, end->at) > 2 * work->tolerance) came = end;
        double step = end->time - end[-1].time;
        if (end->time - came->time <= spin_time || step > LONGEST_STEP) recorded->driving += step;
    }
    recorded->arrival = came->time;
}

track track_of(arena *memory, const track_pose *given, size_t count, const machine *robot) {
    if (count == 0) return (track){0};
    arena *scratch = arena_open(memory);
    double noise = lesser(noise_of(scratch, given, count), COARSEST * robot->tool.width);
    thinning work = {given,
                     greater(robot->max_speed, robot->reverse_speed),
                     noise,
                     greater(noise, FINEST * robot->tool.width),
                     {.memory = scratch},
                     {.memory = scratch},
                     {.memory = scratch}};
    thin_runs(&work, count);
    track recorded = {fitted_corners(memory, &work), work.kept.count, count,
                      .tolerance = work.tolerance};
    add_figures(&recorded, &given[count - 1]);
    add_times(&recorded, &work, count, 2 * PI / robot->turn_rate);
    arena_close(scratch);
    return recorded;
}
