#include "core/search/wander.h"

/* In tools: the shortest line that looks like a pass, how far aside its neighbour may lie, and
 * how far beyond that one's ends it still seems to have it. */
static const double SHORTEST_PASS = 2, OVERHANG = 1;
static const interval BESIDE = {0.15, 1.4};
static const double PARALLEL = 0.015; /* a sine: the eye sees about a degree */
/* A pass is nearly always driven soon after its neighbour, and this keeps long routes linear. */
enum { STRAIGHTS_SEARCHED = 120 };

struct straight {
    axes line;
    double length;
};

wander_finder wander_finder_create(arena *memory, const floor_model *floor) {
    return (wander_finder){floor, {.memory = memory}, {.memory = memory}, {.memory = memory}};
}

static bool is_straight(const wander_finder *finder, const leg_shape *leg) {
    return leg->turn == 0 && leg->length > SHORTEST_PASS * finder->floor->robot.tool.width;
}

static void add_straight(wander_finder *finder, const leg_shape *leg) {
    if (is_straight(finder, leg))
        PUSH(&finder->straights,
             (struct straight){{leg->from, scaled(leg->facing, leg->reverse ? -1 : 1)},
                               leg->length});
}

/* The part of a pass, in metres from its start, that has `other` beside it. */
static interval part_beside(const struct straight *pass, const struct straight *other,
                            double tool) {
    if (fabs(cross(pass->line.axis, other->line.axis)) > PARALLEL) return empty_interval();
    point from = into_axes(pass->line, other->line.origin);
    if (fabs(from.y) < BESIDE.from * tool || fabs(from.y) > BESIDE.to * tool)
        return empty_interval();
    double to = from.x + other->length * dot(pass->line.axis, other->line.axis);
    return (interval){lesser(from.x, to) - OVERHANG * tool, greater(from.x, to) + OVERHANG * tool};
}

/* The first part of a pass beyond `done` that has another beside it. */
static interval next_paired(const wander_finder *finder, size_t index, double done) {
    const struct straight *all = finder->straights.items;
    size_t count = finder->straights.count;
    interval next = {all[index].length, INFINITY};
    for (size_t step = 1; step < count && step < STRAIGHTS_SEARCHED && next.from > done; step++) {
        size_t other = step % 2 ? index + (step + 1) / 2 : index + count - step / 2;
        interval part = part_beside(&all[index], &all[other < count ? other : other - count],
                                    finder->floor->robot.tool.width);
        if (part.to > done && part.from < next.from) next = part;
    }
    return next;
}

static void end_run(wander_finder *finder, wander_run *run) {
    /* The search's turns are a little wider than the tightest, so it must count from just under. */
    static const double CAUTION = 0.92;
    double tool = finder->floor->robot.tool.width;
    double one_turn = 2 * tool + PI * greater(finder->floor->traits.tightest_arc, tool / 2);
    if (run->length > CAUTION * one_turn) PUSH(&finder->runs, *run);
    run->length = 0;
}

/* Follows a part of a leg that has no neighbour, in steps of half a tool. */
static void walk_alone(wander_finder *finder, size_t index, interval part, wander_run *run) {
    const leg_shape *leg = &finder->legs.items[index];
    double steps = ceil(2 * (part.to - part.from) / finder->floor->spacing);
    for (int i = 0; i < steps; i++) {
        double step = (part.to - part.from) / steps,
               share = (part.from + (i + 0.5) * step) / leg->length;
        point at = between(leg->from, leg->to, share);
        if (leg->turn != 0)
            at = stepped(leg->centre, direction_to(leg->centre, at), 1 / fabs(leg->curvature));
        if (!region_holds(&finder->floor->middle, at)) {
            end_run(finder, run);
            continue;
        }
        *run = (wander_run){run->length > 0 ? run->first : index, index, run->length + step};
    }
}

static void walk_pass(wander_finder *finder, size_t index, size_t straight, wander_run *run) {
    for (double done = 0; done < finder->legs.items[index].length;) {
        interval paired = next_paired(finder, straight, done);
        walk_alone(finder, index, (interval){done, paired.from}, run);
        if (isfinite(paired.to)) end_run(finder, run);
        done = paired.to;
    }
}

double find_wander(wander_finder *finder, const segment_list *others) {
    finder->runs.count = finder->straights.count = 0;
    for (size_t i = 0; i < finder->legs.count; i++) add_straight(finder, &finder->legs.items[i]);
    for (size_t i = 0; i < others->count; i++) {
        leg_shape line = shape_between(others->items[i].from, others->items[i].to, 0, false);
        add_straight(finder, &line);
    }
    wander_run run = {0};
    for (size_t i = 0, straight = 0; i < finder->legs.count; i++) {
        const leg_shape *leg = &finder->legs.items[i];
        if (is_straight(finder, leg))
            walk_pass(finder, i, straight++, &run);
        else
            walk_alone(finder, i, (interval){0, leg->length}, &run);
    }
    end_run(finder, &run);
    double length = 0;
    for (size_t i = 0; i < finder->runs.count; i++) length += finder->runs.items[i].length;
    return length;
}
