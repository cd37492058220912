#include "core/machine/dubins.h"

/* Radians and metres. An arc or a line so short is none, and not a whole circle or a cusp. */
static const double NO_TURN = 1e-6, NO_LENGTH = 1e-6;

typedef struct {
    const machine *robot;
    pose from, to;
    double radius;
    dubins_list *paths;
    size_t wanted;
    double most;
    point first, last; /* facings */
    double per_radian; /* the least seconds on its arcs */
    bool reverses;     /* each path that is sought does so somewhere, or else none does */
} dubins_query;

static double longest_reverse(const machine *robot) {
    return 2 * (robot->tool.width + usual_radius(robot) + machine_reach(robot));
}

/* What is lost in changing between a leg's top speed and a lower one, on a leg long enough. */
static double ramp_loss(const machine *robot, double top, double speed) {
    return (top - speed) * (top - speed) / (2 * robot->acceleration * top);
}

static double rolling_time(const machine *robot, const dubins_segment *segments) {
    double tops[DUBINS_SEGMENTS + 2],
        lengths[DUBINS_SEGMENTS + 2]; /* tops are negative in reverse */
    size_t count = 0;
    tops[count++] = robot->max_speed;
    for (size_t i = 0; i < DUBINS_SEGMENTS; i++) {
        if (segments[i].length == 0) continue;
        double top = top_speed(robot, segments[i].curvature, segments[i].length < 0);
        lengths[count] = fabs(segments[i].length);
        tops[count++] = copysign(top, segments[i].length);
    }
    tops[count] = robot->max_speed;
    double seconds = 0, entry = 0;
    for (size_t i = 0; i < count; i++) {
        double exit = tops[i] * tops[i + 1] < 0 ? 0 : lesser(fabs(tops[i]), fabs(tops[i + 1]));
        seconds += i == 0 ? ramp_loss(robot, robot->max_speed, exit)
                          : run_time(robot, lengths[i], fabs(tops[i]), entry, exit);
        entry = exit;
    }
    return seconds + ramp_loss(robot, robot->max_speed, entry);
}

static double time_to_beat(const dubins_query *query) {
    const dubins_list *paths = query->paths;
    return paths->count < query->wanted ? query->most : paths->items[query->wanted - 1].seconds;
}

/* A quick bound on a forward arc's seconds, from a rough change of heading. */
static double arc_seconds_at_least(const dubins_query *query, double side, double change) {
    static const double ROUGHNESS = 1e-3;
    double turn = side * change + ROUGHNESS;
    return query->reverses
               ? 0
               : (turn - 2 * PI * floor(turn / (2 * PI)) - 2 * ROUGHNESS) * query->per_radian;
}

static void add_path(const dubins_query *query, dubins_path path) {
    if (path.seconds >= time_to_beat(query)) return;
    dubins_list *paths = query->paths;
    paths->count += paths->count < query->wanted;
    size_t slot = paths->count - 1;
    for (; slot > 0 && paths->items[slot - 1].seconds > path.seconds; slot--)
        paths->items[slot] = paths->items[slot - 1];
    paths->items[slot] = path;
}

/* The arc to `side` that changes the heading by this much: forwards, unless backing is quicker. */
static dubins_segment arc_segment(const dubins_query *query, double side, double change) {
    const machine *robot = query->robot;
    double turn = side * change, curvature = side / query->radius;
    turn -= 2 * PI * floor((turn + NO_TURN) / (2 * PI));
    if (turn < NO_TURN) return (dubins_segment){0, 0};
    if (query->reverses && (2 * PI - turn) / top_speed(robot, curvature, true) <
                               turn / top_speed(robot, curvature, false))
        turn -= 2 * PI;
    return (dubins_segment){curvature, turn * query->radius};
}

/* No machine can change gear for a few millimetres, and no driver backs across a floor. */
static bool reverses_well(const machine *robot, const dubins_path *path) {
    for (const dubins_segment *next = path->segments; next < path->segments + DUBINS_SEGMENTS;
         next++)
        if (next->length != 0 && (fabs(next->length) < SHORTEST_RUN ||
                                  (next->curvature == 0 && -next->length > longest_reverse(robot))))
            return false;
    return dubins_reverses(path);
}

static void add_rolling(const dubins_query *query, dubins_segment first, dubins_segment middle,
                        dubins_segment last) {
    dubins_path path = {{first, middle, last}, query->from.heading, 0};
    if (query->reverses && !reverses_well(query->robot, &path)) return;
    path.seconds = rolling_time(query->robot, path.segments);
    if (query->reverses) path.seconds += 2 * gear_change_price(query->robot);
    add_path(query, path);
}

/* An arc, a line and an arc, where `apart` leads from the first circle's centre to the second's. */
static void add_tangents(const dubins_query *query, double side, double last_side, point apart) {
    double across = (last_side - side) * query->radius;
    double squared = dot(apart, apart) - across * across;
    if (squared < -NO_LENGTH * NO_LENGTH) return;
    double length = squared > NO_LENGTH * NO_LENGTH ? sqrt(squared) : 0;
    int gears = query->reverses && length > 0 ? 2 : 1;
    for (int gear = 0; gear < gears; gear++, length = -length) {
        bool is_one_arc = length == 0 && across == 0;
        point along = rotated(apart, (point){length, -across});
        double heading = is_one_arc ? query->from.heading : rough_heading(along);
        if (fabs(length) / greater(query->robot->max_speed, query->robot->reverse_speed) +
                arc_seconds_at_least(query, side, heading - query->from.heading) +
                arc_seconds_at_least(query, last_side, query->to.heading - heading) >=
            time_to_beat(query))
            continue;
        if (!is_one_arc) heading = heading_of(along);
        add_rolling(query, arc_segment(query, side, heading - query->from.heading),
                    (dubins_segment){0, length},
                    arc_segment(query, last_side, query->to.heading - heading));
    }
}

/* Three arcs, the middle one on either circle that touches both. */
static void add_bulbs(const dubins_query *query, double side, point apart) {
    double cosine = sqrt(dot(apart, apart)) / (4 * query->radius);
    if (cosine >= 1 || cosine < NEGLIGIBLE) return;
    point spread = {cosine, sqrt(1 - cosine * cosine)}, along = scaled(left_of(apart), side);
    for (int sense = -1; sense <= 1; sense += 2) {
        point ends[2] = {rotated(along, (point){spread.x, sense * spread.y}),
                         rotated(along, (point){-spread.x, sense * spread.y})};
        double first = rough_heading(ends[0]), second = rough_heading(ends[1]);
        if (arc_seconds_at_least(query, side, first - query->from.heading) +
                arc_seconds_at_least(query, -side, second - first) +
                arc_seconds_at_least(query, side, query->to.heading - second) >=
            time_to_beat(query))
            continue;
        first = heading_of(ends[0]);
        second = heading_of(ends[1]);
        add_rolling(query, arc_segment(query, side, first - query->from.heading),
                    arc_segment(query, -side, second - first),
                    arc_segment(query, side, query->to.heading - second));
    }
}

static void add_rolling_paths(const dubins_query *query) {
    point first = scaled(left_of(query->first), query->radius);
    point last = scaled(left_of(query->last), query->radius);
    for (int side = -1; side <= 1; side += 2) {
        for (int last_side = -1; last_side <= 1; last_side += 2) {
            point apart =
                minus(stepped(query->to.at, last, last_side), stepped(query->from.at, first, side));
            add_tangents(query, side, last_side, apart);
            if (side == last_side) add_bulbs(query, side, apart);
        }
    }
}

/* Where the two poses' lines meet ahead, the widest arc between them is often the quickest. */
static void add_wide_arc(const dubins_query *query) {
    point first = query->first, last = query->last, meeting;
    if (!lines_meet((axes){query->from.at, first}, (axes){query->to.at, last}, &meeting)) return;
    double before = dot(minus(meeting, query->from.at), first),
           after = dot(minus(query->to.at, meeting), last);
    double tangent = fabs(cross(first, last)) / (1 + dot(first, last));
    double radius = lesser(lesser(before, after) / tangent, fastest_radius(query->robot));
    if (radius < least_radius(query->robot)) return;
    double turn = heading_of((point){dot(first, last), cross(first, last)});
    double leads[2] = {before - radius * tangent, after - radius * tangent};
    add_rolling(query, (dubins_segment){0, leads[0] > NO_LENGTH ? leads[0] : 0},
                (dubins_segment){copysign(1 / radius, turn), radius * fabs(turn)},
                (dubins_segment){0, leads[1] > NO_LENGTH ? leads[1] : 0});
}

/* The turn that a driver makes onto a pass close by: past the further end, and round in one arc. */
static void add_half_circle(const dubins_query *query) {
    if (angle_between(query->from.heading, reversed_heading(query->to.heading)) > NO_TURN) return;
    point to = into_axes((axes){query->from.at, query->first}, query->to.at);
    double radius = fabs(to.y) / 2;
    if (radius > 2 * query->radius || radius < least_radius(query->robot)) return;
    add_rolling(query, (dubins_segment){0, to.x > NO_LENGTH ? to.x : 0},
                (dubins_segment){2 / to.y, PI * radius},
                (dubins_segment){0, to.x < -NO_LENGTH ? -to.x : 0});
}

static void add_spinning(const dubins_query *query) {
    bool reverse = query->reverses;
    const machine *robot = query->robot;
    double length = distance(query->from.at, query->to.at), top = top_speed(robot, 0, reverse);
    double heading = heading_of(scaled(minus(query->to.at, query->from.at), reverse ? -1 : 1));
    if (reverse && (length < SHORTEST_RUN || length > longest_reverse(robot))) return;
    if (length < NO_LENGTH) heading = query->from.heading;
    double spins[2] = {angle_between(query->from.heading, heading),
                       angle_between(heading, query->to.heading)};
    double speeds[2], seconds = (spins[0] + spins[1]) / robot->turn_rate;
    for (int end = 0; end < 2; end++) {
        /* A spin this small would be a kink, which no robot can follow. */
        if (spins[end] > NO_TURN && spins[end] < 2 * LEAST_TURN) return;
        speeds[end] = reverse || spins[end] > NO_TURN ? 0 : top;
        seconds += ramp_loss(robot, robot->max_speed, speeds[end]);
    }
    seconds += run_time(robot, length, top, speeds[0], speeds[1]);
    if (reverse) seconds += 2 * gear_change_price(robot);
    dubins_segment line = {0, length < NO_LENGTH ? 0 : reverse ? -length : length};
    add_path(query, (dubins_path){{line}, heading, seconds});
}

void list_dubins_paths(const machine *robot, pose from, pose to, size_t wanted, double most,
                       dubins_list *paths) {
    double radius = usual_radius(robot);
    dubins_query query = {robot,
                          from,
                          to,
                          radius,
                          paths,
                          wanted,
                          most,
                          direction_at(from.heading),
                          direction_at(to.heading),
                          greater(radius / robot->max_speed, 1 / robot->turn_rate),
                          false};
    paths->count = 0;
    if (robot->rolls) add_wide_arc(&query);
    if (robot->rolls) add_half_circle(&query);
    if (robot->rolls) add_rolling_paths(&query);
    if (machine_spins(robot)) add_spinning(&query);
    query.reverses = machine_reverses(robot) && 2 * gear_change_price(robot) < time_to_beat(&query);
    if (query.reverses && robot->rolls) add_rolling_paths(&query);
    if (query.reverses && machine_spins(robot)) add_spinning(&query);
}

size_t dubins_legs(const dubins_path *path, point from, leg_shape *legs) {
    point facing = direction_at(path->heading);
    size_t count = 0;
    for (const dubins_segment *next = path->segments; next < path->segments + DUBINS_SEGMENTS;
         next++) {
        if (next->length == 0) continue;
        double quarters = fabs(next->curvature * next->length) / (PI / 2);
        int pieces = (int)clamp(ceil(quarters - NO_TURN), 1, 4);
        for (int piece = 0; piece < pieces; piece++) {
            legs[count] = shape_driven(from, facing, next->curvature, next->length / pieces);
            from = legs[count].to;
            facing = legs[count++].last_facing;
        }
    }
    return count;
}
