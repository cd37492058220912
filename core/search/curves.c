/* Small changes to the curves of a route. Each move is given a vertex. */
#include "core/search/moves.h"

static bool is_inner(const stretch *part, size_t index) {
    return index > 0 && index + 1 < part->vertices.count;
}

static verdict try_radius(stretch *part, size_t index, double radius) {
    vertex at = part->vertices.items[index];
    at.radius = radius;
    return try_vertices(part, index, index + 1, &at, 1);
}

void change_radius(stretch *part, size_t index) {
    static const double FOR_A_SPIN = 0.05;
    if (!is_inner(part, index)) return;
    double radius = part->vertices.items[index].radius, share = random_signed(&part->random);
    if (radius == 0)
        radius = usual_radius(&part->robot);
    else if (part->floor->traits.tightest_arc == 0 && random_share(&part->random) < FOR_A_SPIN)
        radius = 0;
    radius *= exp2(1.5 * share * fabs(share));
    try_radius(part, index, lesser(radius, 4 * fastest_radius(&part->robot)));
}

void widen_curve(stretch *part, size_t index) {
    if (!is_inner(part, index)) return;
    const vertex *old = &part->vertices.items[index];
    vertex at = *old;
    at.radius = old->radius + usual_radius(&part->robot) * 2 * random_share(&part->random);
    double outwards =
        (at.radius - old->radius) * (1 / cos(lesser(fabs(old->turn), 0.8 * PI) / 2) - 1);
    at.at = stepped(old->at, direction_to(old[1].direction, old->direction),
                    outwards + 10 * WAYPOINT_STEP);
    try_vertices(part, index, index + 1, &at, 1);
}

void slide_turn(stretch *part, size_t index) {
    enum { LONGEST_TURN = 8 };
    if (!is_inner(part, index)) return;
    const vertex *all = part->vertices.items;
    size_t first = index, last = index;
    while (first > 1 && index - first < LONGEST_TURN / 2 &&
           straight_length(&all[first]) < part->floor->spacing)
        first--;
    point along = all[first].direction;
    while (fabs(cross(along, all[last + 1].direction)) > LEAST_TURN)
        if (!is_inner(part, ++last) || last - first == LONGEST_TURN) return;
    vertex moved[LONGEST_TURN];
    double step = 2 * random_step(part);
    for (size_t i = first; i <= last; i++) {
        moved[i - first] = all[i];
        moved[i - first].at = stepped(all[i].at, along, step);
    }
    try_vertices(part, first, last + 1, moved, last + 1 - first);
}

/* Often where a side's line meets its arc, and else up to a few tools from there. */
static double random_setback(stretch *part, const vertex *end) {
    double setback = random_bits(&part->random) >> 62 ? 3 * random_step(part) : 0;
    return lesser(setback, straight_length(end));
}

void replace_turn(stretch *part, size_t index) {
    enum { MOST_REPLACED = 6 };
    size_t last = index + random_below(&part->random, MOST_REPLACED);
    if (!is_inner(part, index) || !is_inner(part, last)) return;
    const vertex *in = &part->vertices.items[index], *out = &part->vertices.items[last + 1];
    pose from = {stepped(in->at, in->direction, -in->cut - random_setback(part, in)),
                 heading_of(facing_on(in))};
    pose to = {stepped(out[-1].at, out->direction, out[-1].cut + random_setback(part, out)),
               heading_of(facing_on(out))};
    dubins_list paths;
    list_dubins_paths(&part->robot, from, to, 2, INFINITY, &paths);
    part->steps += STEPS_PER_DUBINS_PATH / 2.0;
    if (paths.count < 2) return;
    leg_shape legs[MOST_DUBINS_LEGS];
    size_t count = dubins_legs(&paths.items[random_share(&part->random) < 0.2], from.at, legs),
           size = 0;
    corner corners[MOST_DUBINS_LEGS + 3];
    corners[size++] = (corner){.at = stepped(from.at, in->direction, -1)};
    corners[size++] = (corner){.at = from.at, .reverse = in->reverse};
    for (size_t i = 0; i < count; i++) corners[size++] = corner_after(&legs[i], LEG_PASS);
    corners[size++] = (corner){.at = stepped(to.at, out->direction, 1), .reverse = out->reverse};
    vertices_of_legs(corners, size, &part->replacement);
    if (part->replacement.count - 2 <= MOST_NEW_CORNERS)
        try_vertices(part, index, last + 1, part->replacement.items + 1,
                     part->replacement.count - 2);
}

/* Puts one corner, or two with a leg along a wall between them, in place of a run of bends. */
void square_turn(stretch *part, size_t index) {
    enum { MOST_REPLACED = 8 };
    size_t last = index + random_below(&part->random, MOST_REPLACED);
    if (!is_inner(part, index) || !is_inner(part, last)) return;
    const vertex *all = part->vertices.items;
    axes in = {all[index].at, all[index].direction}, out = {all[last].at, all[last + 1].direction};
    point wall = nearest_wall_direction(part->penalties, left_of(in.axis)), corners[2];
    point through = all[index + random_below(&part->random, last + 1 - index)].at;
    axes across = {stepped(through, in.axis, 2 * random_step(part)), wall};
    if (fabs(cross(wall, out.axis)) < 0.5) {
        if (lines_meet(in, out, corners)) try_corners(part, index, last + 1, corners, 1);
    } else if (lines_meet(in, across, corners) && lines_meet(across, out, corners + 1)) {
        try_corners(part, index, last + 1, corners, 2);
    }
}

/* Tries to run a leg along `wall`, with `share` of its slanting done at its start and the rest at
 * its end, each within `run`. */
static bool try_dogleg(stretch *part, size_t leg, point wall, double run, double share) {
    segment side = leg_to(part, leg);
    axes frame = {side.from, wall};
    point end = into_axes(frame, side.to), bends[2];
    size_t count = 0;
    if (share > 0) bends[count++] = out_of_axes(frame, (point){run, share * end.y});
    if (share < 1) bends[count++] = out_of_axes(frame, (point){end.x - run, share * end.y});
    part->steps += STEPS_PER_MOVE;
    return end.x > (double)(count + 1) * run &&
           try_corners(part, leg, leg, bends, count) == CHANGE_MADE;
}

/* A driver crosses a floor along the walls, and changes lane in a few lengths. */
static void straighten_leg(stretch *part, size_t leg) {
    static const double SHARES[] = {0, 1, 0.5};
    const vertex *end = &part->vertices.items[leg];
    point wall = nearest_wall_direction(part->penalties, end->direction);
    if (dot(wall, end->direction) < 0) wall = scaled(wall, -1);
    double run = 2 * part->floor->traits.merging + fabs(cross(wall, end->direction)) * end->length;
    const double runs[] = {run, 0, 2 * run};
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++)
        for (size_t k = 0; k < sizeof SHARES / sizeof *SHARES; k++)
            if (try_dogleg(part, leg, wall, runs[i], SHARES[k])) return;
}

void straighten_legs(stretch *part, bool only_fresh) {
    double merging = part->floor->traits.merging;
    for (size_t leg = 1; merging > 0 && leg < part->vertices.count; leg++) {
        const vertex *end = &part->vertices.items[leg];
        if (end->skew > 0 && end->length > 4 * merging && (end->fresh || !only_fresh))
            straighten_leg(part, leg);
    }
}

void round_corners(stretch *part, bool only_fresh) {
    const machine *robot = &part->robot;
    for (size_t index = 1; usual_radius(robot) > 0 && index + 1 < part->vertices.count; index++) {
        const vertex *at = &part->vertices.items[index];
        if (!at->fresh && (only_fresh || at->radius > 0)) continue;
        part->steps += STEPS_PER_MOVE;
        bool is_gentle = fabs(at->turn) < PI / 3;
        double old = at->radius;
        if (is_gentle && old < fastest_radius(robot) &&
            try_radius(part, index, fastest_radius(robot)) == CHANGE_MADE)
            continue;
        if (old == 0 && try_radius(part, index, usual_radius(robot)) != CHANGE_MADE)
            try_radius(part, index, greater(usual_radius(robot) / 3, LEAST_RADIUS));
    }
}
