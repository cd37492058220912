/* Small changes to corners. Each move is given one, and may change its neighbours. */
#include "core/search/moves.h"

static const vertex *vertex_at(const stretch *part, size_t index) {
    return &part->vertices.items[index];
}
static bool has_leg(const stretch *part, size_t index) {
    return index > 0 && index < part->vertices.count;
}
static axes line_of(const stretch *part, size_t leg) {
    return (axes){vertex_at(part, leg)->at, vertex_at(part, leg)->direction};
}

static point random_offset(stretch *part) {
    point direction = {random_signed(&part->random), random_signed(&part->random)};
    return scaled(direction, random_step(part));
}

static bool coin(stretch *part) { return random_bits(&part->random) >> 63; }

/* A step that stops where the robot meets a wall. */
static point stepped_clear(const stretch *part, point from, point direction, double step) {
    if (step < 0) direction = scaled(direction, -1);
    segment path = {from, stepped(from, direction, fabs(step))};
    double reach = walls_reach(&part->floor->contacts, path, floor_radius(part->floor));
    return stepped(from, direction, greater(reach - TOUCHING / 2, 0));
}

static void nudge_corner(stretch *part, size_t index) {
    point moved = plus(vertex_at(part, index)->at, random_offset(part));
    try_corners(part, index, index + 1, &moved, 1);
}

static void slide_corner(stretch *part, size_t index) {
    size_t leg = index + coin(part);
    if (!has_leg(part, leg)) return;
    double step = 2 * random_step(part);
    point at = vertex_at(part, index)->at, direction = vertex_at(part, leg)->direction;
    point moved = stepped(at, direction, step);
    if (try_corners(part, index, index + 1, &moved, 1) != CHANGE_BLOCKED) return;
    moved = stepped_clear(part, at, direction, step);
    if (distance(moved, at) > SHORTEST_LEG && distance(moved, at) < fabs(step) - TOUCHING)
        try_corners(part, index, index + 1, &moved, 1);
}

/* Where a corner goes when one of its legs moves to `line`: along its `other` leg, if it can. */
static point corner_on(const stretch *part, size_t index, size_t other, axes line) {
    point at = vertex_at(part, index)->at, meeting;
    point foot = stepped(line.origin, line.axis, dot(minus(at, line.origin), line.axis));
    bool slides = has_leg(part, other) && lines_meet(line, line_of(part, other), &meeting) &&
                  squared_distance(meeting, at) <= 25 * squared_distance(foot, at);
    return slides ? meeting : foot;
}

static verdict move_leg_to(stretch *part, size_t leg, axes line) {
    point ends[2] = {corner_on(part, leg - 1, leg - 1, line), corner_on(part, leg, leg + 1, line)};
    return try_corners(part, leg - 1, leg + 1, ends, 2);
}

static double shift_clear(const stretch *part, size_t leg, double shift) {
    double leeway =
        walls_leeway(&part->floor->contacts, leg_to(part, leg), floor_radius(part->floor), shift);
    return fabs(leeway) <= TOUCHING ? 0 : leeway - copysign(TOUCHING / 2, leeway);
}

static axes shifted_line(const stretch *part, size_t leg, point offset) {
    return (axes){plus(vertex_at(part, leg)->at, offset), vertex_at(part, leg)->direction};
}

static void shift_leg(stretch *part, size_t leg) {
    if (!has_leg(part, leg)) return;
    point normal = left_of(vertex_at(part, leg)->direction);
    double wanted = random_step(part);
    if (move_leg_to(part, leg, shifted_line(part, leg, scaled(normal, wanted))) != CHANGE_BLOCKED)
        return;
    double shift = shift_clear(part, leg, wanted);
    if (shift != 0 && fabs(shift) < fabs(wanted) - TOUCHING)
        move_leg_to(part, leg, shifted_line(part, leg, scaled(normal, shift)));
}

static bool parallel(const stretch *part, size_t leg, size_t other) {
    return has_leg(part, other) &&
           fabs(cross(vertex_at(part, leg)->direction, vertex_at(part, other)->direction)) < 0.01;
}

/* Shifts several passes of a back-and-forth together, to move an overlap where it is needed. */
static void shift_bundle(stretch *part, size_t first) {
    if (!has_leg(part, first) || !parallel(part, first, first + 2)) return;
    size_t last = first + 2,
           most = first + 2 + 2 * random_below(&part->random, MOST_NEW_CORNERS / 2 - 1);
    while (last < most && parallel(part, first, last + 2)) last += 2;
    point normal = left_of(vertex_at(part, first)->direction);
    double shift = shift_clear(part, first, random_step(part) / 2);
    double sense =
        dot(vertex_at(part, first)->direction, vertex_at(part, last)->direction) > 0 ? 1 : -1;
    if (shift != 0) shift = sense * shift_clear(part, last, sense * shift);
    if (shift == 0) return;
    point corners[MOST_NEW_CORNERS];
    for (size_t leg = first; leg <= last; leg += 2) {
        axes line = shifted_line(part, leg, scaled(normal, shift));
        corners[leg - first] = corner_on(part, leg - 1, leg - 1, line);
        corners[leg - first + 1] = corner_on(part, leg, leg + 1, line);
    }
    try_corners(part, first - 1, last + 1, corners, last - first + 2);
}

/* Lays a pass exactly beside the one before or after it. */
static void abut_leg(stretch *part, size_t leg) {
    size_t other = coin(part) ? leg + 2 : leg - 2;
    if (!has_leg(part, leg) || !has_leg(part, other)) return;
    axes line = line_of(part, other);
    segment span = leg_to(part, leg);
    double from = into_axes(line, span.from).y, to = into_axes(line, span.to).y;
    double side = copysign(part->floor->spacing, from + to);
    double error = greater(fabs(from - side), fabs(to - side));
    if (error < TOUCHING || error > 0.7 * part->floor->spacing) return;
    line.origin = stepped(line.origin, left_of(line.axis), side);
    move_leg_to(part, leg, line);
}

static void pivot_leg(stretch *part, size_t leg) {
    if (!has_leg(part, leg)) return;
    segment line = leg_to(part, leg);
    point pivot = between(line.from, line.to, random_share(&part->random));
    point tip = stepped(line.to, left_of(vertex_at(part, leg)->direction), random_step(part));
    move_leg_to(part, leg, (axes){pivot, direction_to(line.from, tip)});
}

static void align_leg(stretch *part, size_t leg) {
    if (!has_leg(part, leg)) return;
    segment line = leg_to(part, leg);
    point direction = nearest_wall_direction(part->penalties, vertex_at(part, leg)->direction);
    double sideways = fabs(cross(direction, minus(line.to, line.from)));
    double share = clamp(2 * random_share(&part->random) - 0.5, 0, 1);
    if (sideways > TOUCHING && sideways < 2 * part->floor->spacing)
        move_leg_to(part, leg, (axes){between(line.from, line.to, share), direction});
}

static void drop_corner(stretch *part, size_t index) {
    try_corners(part, index, index + 1, NULL, 0);
}

static void drop_leg(stretch *part, size_t leg) {
    if (has_leg(part, leg)) try_corners(part, leg - 1, leg + 1, NULL, 0);
}

/* Two corners become one: where the legs on either side meet, or somewhere between the two. */
static void merge_corners(stretch *part, size_t leg) {
    if (!has_leg(part, leg)) return;
    segment line = leg_to(part, leg);
    point merged;
    if (!has_leg(part, leg - 1) || !has_leg(part, leg + 1) || coin(part) ||
        !lines_meet(line_of(part, leg - 1), line_of(part, leg + 1), &merged) ||
        distance(merged, line.to) > 3 * (vertex_at(part, leg)->length + part->floor->spacing))
        merged =
            plus(between(line.from, line.to, random_share(&part->random)), random_offset(part));
    try_corners(part, leg - 1, leg + 1, &merged, 1);
}

/* Three corners become two, on the legs that lead in and out. */
static void skip_corner(stretch *part, size_t index) {
    if (index < 2 || !has_leg(part, index + 2)) return;
    const vertex *before = vertex_at(part, index - 1), *after = vertex_at(part, index + 1);
    point ends[2] = {before->at, after->at};
    if (coin(part))
        ends[0] = stepped_clear(part, ends[0], before->direction, 3 * random_step(part));
    if (coin(part))
        ends[1] = stepped_clear(part, ends[1], after[1].direction, 3 * random_step(part));
    try_corners(part, index - 1, index + 2, ends, 2);
}

static void add_corner(stretch *part, size_t leg) {
    if (!has_leg(part, leg)) return;
    segment line = leg_to(part, leg);
    point added = stepped_clear(part, between(line.from, line.to, random_share(&part->random)),
                                left_of(vertex_at(part, leg)->direction),
                                2 * random_signed(&part->random) * part->floor->spacing);
    try_corners(part, leg, leg, &added, 1);
}

/* One corner becomes two: one stays on a leg, and the other moves off. */
static void split_corner(stretch *part, size_t index) {
    size_t stays = coin(part), leg = index + stays;
    if (!has_leg(part, leg)) return;
    point at = vertex_at(part, index)->at, ends[2];
    double tool = part->floor->spacing;
    ends[stays] = stepped_clear(part, at, vertex_at(part, leg)->direction,
                                2 * tool * random_signed(&part->random));
    ends[!stays] = stepped_clear(part, at, direction_at(PI * random_signed(&part->random)),
                                 1.5 * tool * random_share(&part->random));
    try_corners(part, index, index + 1, ends, 2);
}

typedef void (*move)(stretch *part, size_t index);

/* With how many times in a hundred each is tried: on any corner, and on a fresh one, which is more
 * often one too many. */
static const struct {
    move tried;
    size_t share[2];
} MOVES[] = {
    {slide_corner, {30, 26}}, {nudge_corner, {16, 14}}, {shift_leg, {16, 9}},
    {merge_corners, {5, 13}}, {drop_corner, {7, 9}},    {abut_leg, {6, 6}},
    {align_leg, {6, 7}},      {add_corner, {3, 3}},     {split_corner, {2, 1}},
    {shift_bundle, {3, 1}},   {pivot_leg, {3, 3}},      {drop_leg, {1, 3}},
    {skip_corner, {2, 5}},
};

/* The machine's traits say how often each is tried, and leave the rest to the moves above. */
static const move ON_CURVES[CURVE_MOVES] = {[CHANGE_RADIUS] = change_radius,
                                            [WIDEN_CURVE] = widen_curve,
                                            [SLIDE_TURN] = slide_turn,
                                            [REPLACE_TURN] = replace_turn,
                                            [SQUARE_TURN] = square_turn};

static move random_move(stretch *part, bool is_fresh) {
    const size_t *shares = part->floor->traits.curve_moves;
    for (size_t i = 0, left = random_below(&part->random, 100); i < CURVE_MOVES;
         left -= shares[i++])
        if (left < shares[i]) return ON_CURVES[i];
    size_t index = 0, left = random_below(&part->random, 100);
    for (; left >= MOVES[index].share[is_fresh]; index++) left -= MOVES[index].share[is_fresh];

    return MOVES[index].tried;
}

/* Whether the move gained, and left the same corners for another try. */
static bool move_gains(stretch *part, move tried, size_t index) {
    double before = part->value;
    size_t count = part->vertices.count;
    part->steps += STEPS_PER_MOVE;
    tried(part, index);
    return part->value > before && part->vertices.count == count;
}

/* A move that gained is likely to gain again, so it is replayed with the same random numbers. */
static void move_while_it_gains(stretch *part, move tried, size_t index) {
    enum { MOST_REPEATS = 3 };
    generator replay = part->random;
    bool gains = move_gains(part, tried, index);
    generator after = part->random;
    for (int repeat = 0; gains && repeat < MOST_REPEATS; repeat++) {
        part->random = replay;
        gains = move_gains(part, tried, index);
    }
    part->random = after;
}

void polish_sweep(stretch *part, bool only_fresh) {
    for (size_t index = 0; index < part->vertices.count; index++)
        if (!only_fresh || vertex_at(part, index)->fresh)
            move_while_it_gains(part, random_move(part, only_fresh), index);
}

static const double LONGEST_MERGED = 5; /* in tools */

static void merge_leg(stretch *part, size_t leg) {
    static const double NEARLY_STRAIGHT = 0.98; /* a cosine */
    axes before = line_of(part, leg - 1), after = line_of(part, leg + 1);
    point merged;
    part->steps += STEPS_PER_MOVE;
    if (dot(before.axis, after.axis) > NEARLY_STRAIGHT)
        drop_leg(part, leg);
    else if (lines_meet(before, after, &merged) &&
             distance(merged, vertex_at(part, leg)->at) < LONGEST_MERGED * part->floor->spacing)
        try_corners(part, leg - 1, leg + 1, &merged, 1);
}

void merge_short_legs(stretch *part, bool only_fresh) {
    for (size_t leg = 2; leg + 1 < part->vertices.count; leg++) {
        bool fresh = vertex_at(part, leg - 1)->fresh && vertex_at(part, leg)->fresh;
        if ((fresh || !only_fresh) &&
            vertex_at(part, leg)->length <= LONGEST_MERGED * part->floor->spacing)
            merge_leg(part, leg);
    }
}

/* In tools: the widest and the shortest gap that is closed as a hairline. */
static const double WIDEST_HAIRLINE = 0.05, SHORTEST_HAIRLINE = 1.5;

/* Moves a leg against another if a hairline parts them, and the other lies towards `side`. */
static bool close_hairline(stretch *part, size_t leg, size_t other, point side) {
    double tool = part->floor->spacing;
    segment span = leg_to(part, leg);
    axes line = line_of(part, other);
    point from = into_axes(line, span.from), to = into_axes(line, span.to);
    double start = greater(lesser(from.x, to.x), -vertex_at(part, other)->length);
    double end = lesser(greater(from.x, to.x), 0), sense = from.y < 0 ? -1 : 1;
    if (end - start < SHORTEST_HAIRLINE * tool || sense * cross(line.axis, side) > 0) return false;
    double slope = (to.y - from.y) / (to.x - from.x);
    double first = sense * (from.y + slope * (start - from.x)) - tool;
    double last = sense * (from.y + slope * (end - from.x)) - tool;
    double gap = greater(first, last);
    if (gap < 2 * WAYPOINT_STEP || gap > WIDEST_HAIRLINE * tool ||
        lesser(first, last) < -WIDEST_HAIRLINE * tool)
        return false;
    point offset = scaled(left_of(line.axis), -sense * gap);
    part->allowance =
        (part->price.all + part->price.open) * gap * (end - start) + gap / part->robot.max_speed;
    verdict outcome = move_leg_to(part, leg, shifted_line(part, leg, offset));
    part->allowance = 0;
    return outcome == CHANGE_MADE;
}

/* Closing one hairline may open the next. As all move one way, it ends where passes overlap. */
void close_hairlines(stretch *part) {
    enum { MOST_SWEEPS = 12 };
    point side = direction_at(PI * random_signed(&part->random));
    double shortest = SHORTEST_HAIRLINE * part->floor->spacing;
    bool moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (size_t leg = 1; leg < part->vertices.count; leg++)
            for (size_t other = 1;
                 vertex_at(part, leg)->length > shortest && other < part->vertices.count; other++)
                if (parallel(part, leg, other)) moved |= close_hairline(part, leg, other, side);
    }
}
