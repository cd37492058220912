#include "core/search/timing.h"

#include "core/search/crossings.h"

static double turn_between(point facing, point next) {
    if (isnan(facing.x) || isnan(next.x)) return 0;
    return rough_heading((point){dot(facing, next), cross(facing, next)});
}

void time_vertex(const stretch *part, vertex *own, bool is_first, bool is_last) {
    const machine *robot = &part->robot;
    own->turn = turn_between(is_first ? part->facing_before : facing_on(own),
                             is_last ? part->facing_after : facing_on(&own[1]));
    own->speed =
        top_speed(robot, own->cut > SAME_PLACE ? 1 / own->radius : 0, own[is_first].reverse);
    if (own->radius > 0) return;
    if (fabs(own->turn) >= LEAST_TURN || (!is_first && !is_last && own->reverse != own[1].reverse))
        own->speed = 0;
    if (is_first) own->speed = lesser(own->speed, part->speed_before);
    if (is_last) own->speed = lesser(own->speed, part->speed_after);
}

static void time_vertices(stretch *part) {
    for (size_t i = 0, count = part->vertices.count; i < count && count > 1; i++)
        time_vertex(part, &part->vertices.items[i], i == 0, i + 1 == count);
}

double vertices_time(const stretch *part, const vertex *vertices, size_t count) {
    const machine *robot = &part->robot;
    double seconds = 0;
    for (const vertex *own = vertices; own < vertices + count; own++) {
        double turn = fabs(own->turn);
        seconds += own->radius > 0 ? own->radius * turn / own->speed
                                   : turn / robot->turn_rate + hairpin_time(part->looks, turn);
        if (own == vertices) continue;
        double length = straight_length(own);
        seconds +=
            run_time(robot, length, top_speed(robot, 0, own->reverse), own[-1].speed, own->speed) +
            skew_time(part->looks, stepped(own[-1].at, own->direction, own[-1].cut), own->direction,
                      length);
    }
    return seconds;
}

void stretch_set_corners(stretch *part, const corner *corners, size_t count) {
    if (!part->is_plain) {
        vertices_of_legs(corners, count, &part->vertices);
        time_vertices(part);
        return;
    }
    part->vertices.count = 0;
    for (size_t i = 0; i < count; i++) {
        PUSH(&part->vertices, vertex_between(part, corners[i - (i > 0)].at, corners[i].at));
        if (i > 0 && corners[i].kind == LEG_TRANSIT)
            part->vertices.items[i - 1].fresh = part->vertices.items[i].fresh = true;
    }
}

double stretch_time(const stretch *part) {
    if (!part->is_plain) return vertices_time(part, part->vertices.items, part->vertices.count);
    return legs_time(part, part->vertices.items + 1, part->vertices.count - 1, part->heading_before,
                     part->heading_after);
}

double crossings_time(stretch *part) {
    if (part->looks->crossing == 0) return 0;
    const vertex *all = part->vertices.items;
    size_t count = 0;
    for (size_t i = 1; i < part->vertices.count; i++)
        count += crossings_with_sides(leg_to(part, i), all + 1, all + i) +
                 crossings_with_legs(leg_to(part, i), &part->neighbours);
    size_t pairs = part->vertices.count * (part->vertices.count / 2 + part->neighbours.count);
    part->steps += STEPS_PER_PAIR * (double)pairs;
    return part->looks->crossing * (double)count;
}

static double crossings_in_place_of(stretch *part, size_t first, size_t last, const vertex *given,
                                    size_t count) {
    const vertex *all = part->vertices.items;
    size_t found = 0;
    for (size_t i = 1; i < count; i++) {
        segment side = {given[i - 1].at, given[i].at};
        found += crossings_with_sides(side, all + 1, all + first + 1) +
                 crossings_with_sides(side, given + 1, given + i) +
                 crossings_with_sides(side, all + last + 1, all + part->vertices.count) +
                 crossings_with_legs(side, &part->neighbours);
        part->steps += STEPS_PER_PAIR * (double)(part->vertices.count + part->neighbours.count);
    }
    return (double)found;
}

/* A rebuild counts them once, when it has been polished. */
double added_crossings_time(stretch *part, size_t first, size_t last, const vertex *given,
                            size_t count) {
    if (part->looks->crossing == 0 || part->keeps_history) return 0;
    return part->looks->crossing *
           (crossings_in_place_of(part, first, last, given, count) -
            crossings_in_place_of(part, first, last, part->vertices.items + first,
                                  last + 1 - first));
}
