#include "core/search/timing.h"

#include "core/search/crossings.h"

static double turn_between(point facing, point next) {
    if (isnan(facing.x) || isnan(next.x)) return 0;
    return rough_heading((point){dot(facing, next), cross(facing, next)});
}

void steer_vertex(const stretch *part, vertex *at, bool is_first, bool is_last) {
    const machine *robot = &part->robot;
    at->turn = turn_between(is_first ? part->facing_before : facing_on(at),
                            is_last ? part->facing_after : facing_on(&at[1]));
    at->speed = top_speed(robot, at->cut > SAME_PLACE ? 1 / at->radius : 0, at[is_first].reverse);
    if (at->radius > 0) return;
    if (fabs(at->turn) >= LEAST_TURN || (!is_first && !is_last && at->reverse != at[1].reverse))
        at->speed = 0;
    if (is_first) at->speed = lesser(at->speed, part->speed_before);
    if (is_last) at->speed = lesser(at->speed, part->speed_after);
}

/* A line's direction and its speed limits need lookups, so their price is kept while it stays. */
static double line_penalty(const stretch *part, vertex *end, double length) {
    if (length != end->priced_length) {
        point from = stepped(end[-1].at, end->direction, end[-1].cut);
        end->skew = skew_penalty(part->penalties, from, end->direction, length);
        if (part->robot.limits) {
            leg_shape line =
                line_shape(from, stepped(from, end->direction, length), end->direction, false);
            end->skew += delay_by_limits(part->robot.limits, &line, part->robot.max_speed);
        }
    }
    end->priced_length = length;
    /* Two spins with a very short leg between them look like one. */
    bool is_twitch = length < part->penalties->shortest && end->speed == 0 && end[-1].speed == 0;
    return end->skew + (is_twitch ? part->penalties->hairpin : 0);
}

double time_vertex(const stretch *part, vertex *at, bool is_first) {
    const machine *robot = &part->robot;
    double turn = fabs(at->turn), spin = at->radius > 0 ? 0 : turn;
    timed_leg line = {.spin = spin};
    at->seconds = hairpin_penalty(part->penalties, spin);
    /* A run in reverse pays for both its changes of gear as it begins. */
    if (at->reverse && !is_first && !at[-1].reverse)
        at->seconds += 2 * part->penalties->gear_change;
    if (at->radius > 0) {
        /* The next vertex may lie outside the window that is on trial. */
        point onwards = rotated(at->direction, direction_at(at->turn));
        segment chord = {stepped(at->at, at->direction, -at->cut),
                         stepped(at->at, onwards, at->cut)};
        at->seconds +=
            leg_seconds(robot, (timed_leg){0, at->radius * turn, at->speed, at->speed, at->speed}) +
            arc_penalty(part->penalties, chord, at->radius, turn);
    }
    if (!is_first) {
        line = (timed_leg){spin, straight_length(at), top_speed(robot, 0, at->reverse),
                           at[-1].speed, at->speed};
        at->seconds += line_penalty(part, at, line.length);
    }
    return at->seconds += leg_seconds(robot, line);
}

void stretch_set_corners(stretch *part, const corner *corners, size_t count) {
    vertices_of_legs(corners, count, &part->vertices);
    for (size_t i = 0, last = part->vertices.count - 1; i <= last && last > 0; i++) {
        steer_vertex(part, &part->vertices.items[i], i == 0, i == last);
        time_vertex(part, &part->vertices.items[i], i == 0);
    }
}

double stretch_time(const stretch *part) {
    double seconds = 0;
    for (size_t i = 0; i < part->vertices.count; i++) seconds += part->vertices.items[i].seconds;
    return seconds;
}

static inline void keep_if_near(segment_list *near, box bounds, segment side) {
    box around = box_with((box){side.from, side.from}, side.to);
    if (around.low.x <= bounds.high.x && around.high.x >= bounds.low.x &&
        around.low.y <= bounds.high.y && around.high.y >= bounds.low.y)
        PUSH(near, side);
}

/* With each other, and with the sides near them. */
static double crossings_of(stretch *part, const vertex *given, size_t count) {
    size_t found = 0;
    for (size_t i = 1; i < count; i++) {
        segment side = {given[i - 1].at, given[i].at};
        found += crossings_with_sides(side, given + 1, given + i) +
                 crossings_with_legs(side, &part->sides_near);
    }
    size_t pairs = count * (count / 2 + part->sides_near.count);
    part->steps += STEPS_PER_PAIR * (double)pairs;
    return (double)found;
}

double added_crossing_penalty(stretch *part, size_t first, size_t last, const vertex *given,
                              size_t count) {
    if (part->penalties->crossing == 0) return 0;
    const vertex *old = part->vertices.items;
    box bounds = empty_box();
    for (size_t i = first; i <= last; i++) bounds = box_with(bounds, old[i].at);
    for (size_t i = 0; i < count; i++) bounds = box_with(bounds, given[i].at);
    part->sides_near.count = 0;
    for (size_t i = 1; i < part->vertices.count; i++)
        if (i <= first || i > last) keep_if_near(&part->sides_near, bounds, leg_to(part, i));
    for (size_t i = 0; i < part->neighbours.count; i++)
        keep_if_near(&part->sides_near, bounds, part->neighbours.items[i]);
    part->steps += STEPS_PER_PAIR * (double)(part->vertices.count + part->neighbours.count);
    return part->penalties->crossing *
           (crossings_of(part, given, count) - crossings_of(part, old + first, last + 1 - first));
}
