#include "core/travel/ramps.h"

#include "core/floor/fit.h"

typedef struct {
    const pose_lattice *poses;
    passage direction;
    ramp_list *ramps;
} gathering;

static void offer(const gathering *work, point at, int heading) {
    const pose_lattice *poses = work->poses;
    int64_t cell = cell_near(poses, at);
    if (work->ramps->count < MOST_RAMPS &&
        bit_at((work->direction == LEAVING ? poses->returns : poses->reached)[heading], cell))
        work->ramps->items[work->ramps->count++] = (lattice_pose){cell, heading};
}

/* A robot may stand nearer a wall than any pose of the lattice, so it may have to edge away. */
static void offer_ahead(const gathering *work, pose where, double gear, double radius) {
    static const double DISTANCES[] = {1, 1.8, 3.2}, SIDEWAYS[] = {0, 1.5, -1.5};
    const pose_lattice *poses = work->poses;
    int nearest = heading_near(poses, where.heading);
    int second = heading_beside(
        nearest, remainder(where.heading - poses->headings[nearest], 2 * PI) > 0 ? 1 : -1);
    /* Enough to shift by a cell, and to turn by half a heading. */
    double least = greater(2 * sqrt(radius * poses->side) + radius / 4, 3 * poses->side);
    axes frame = {where.at, direction_at(where.heading)};
    for (size_t i = 0; i < 3; i++) {
        for (size_t k = 0; k < 3; k++) {
            point at =
                out_of_axes(frame, (point){gear * least * DISTANCES[i], SIDEWAYS[k] * poses->side});
            offer(work, at, nearest);
            if (k == 0) offer(work, at, second);
        }
    }
}

static void offer_turns(const gathering *work, pose at, double gear, double radius) {
    static const int TURNS[] = {2, -2, 4, -4, 1, -1, 3, -3, 6, -6};
    const pose_lattice *poses = work->poses;
    int nearest = heading_near(poses, at.heading);
    point facing = direction_at(at.heading);
    for (size_t i = 0; i < sizeof TURNS / sizeof *TURNS; i++) {
        int heading = heading_beside(nearest, TURNS[i]);
        point last = poses->facings[heading];
        double side = (TURNS[i] > 0 ? gear : -gear) * (radius + (radius > 0) * poses->side);
        point end = stepped(at.at, left_of(minus(facing, last)), side);
        offer(work, stepped(end, last, 2 * gear * poses->side), heading);
    }
}

/* From a place beyond the lattice: the first poses on lines that fan out towards it. */
static void offer_from_afar(const gathering *work, point at) {
    enum { LINES = 3, STEPS = 400 };
    const pose_lattice *poses = work->poses;
    box near = poses->bounds;
    if (box_holds(box_grown(near, -2 * poses->floor->traits.headland), at)) return;
    point nearest = {clamp(at.x, near.low.x, near.high.x), clamp(at.y, near.low.y, near.high.y)},
          middle = between(near.low, near.high, 0.5);
    for (int line = 0; line < LINES; line++) {
        point towards = between(nearest, middle, (line + 1.0) / LINES),
              ahead = scaled(direction_to(at, towards), work->direction);
        for (size_t step = 0, found = work->ramps->count;
             step < STEPS && work->ramps->count == found; step++)
            offer(work, between(nearest, towards, (double)step / STEPS),
                  heading_near(poses, heading_of(ahead)));
    }
}

void list_ramps(const pose_lattice *poses, pose at, passage direction, ramp_list *ramps) {
    const machine *robot = &poses->floor->robot;
    gathering work = {poses, direction, ramps};
    double radius = machine_spins(robot) ? 0 : least_radius(robot);
    ramps->count = 0;
    lattice_pose nearest = {cell_near(poses, at.at), heading_near(poses, at.heading)};
    if (distance(cell_place(poses, nearest.cell), at.at) < SAME_PLACE)
        offer(&work, at.at, nearest.heading);
    for (int gear = 0; gear < (machine_reverses(robot) ? 2 : 1); gear++) {
        offer_ahead(&work, at, gear ? -direction : direction, radius);
        offer_turns(&work, at, gear ? -direction : direction, radius);
        if (robot->rolls && radius == 0)
            offer_turns(&work, at, gear ? -direction : direction, usual_radius(robot));
    }
    if (poses->floor->drives_outside && ramps->count == 0) offer_from_afar(&work, at.at);
}

static bool dubins_fits(const floor_model *floor, const dubins_path *path, pose from, pose to) {
    leg_shape legs[MOST_DUBINS_LEGS];
    size_t count = dubins_legs(path, from.at, legs);
    return path_fits(floor, from, legs, count, to);
}

bool find_dubins_path(const floor_model *floor, pose from, pose to, double most,
                      dubins_path *found) {

    dubins_list paths;
    list_dubins_paths(&floor->robot, from, to, MOST_DUBINS_PATHS, most, &paths);
    for (size_t i = 0; i < paths.count; i++) {
        if (!dubins_fits(floor, &paths.items[i], from, to)) continue;
        *found = paths.items[i];
        return true;
    }
    return false;
}

/* The limit rules out an extra full circle, but is enough for a robot that is slow to get going to
 * stop on the way. */
double ramp_seconds(const machine *robot, pose from, pose to) {
    double slowest = lesser(top_speed(robot, 0, machine_reverses(robot)), robot->max_speed);
    double length = distance(from.at, to.at);
    double with_stops = robot->max_speed / robot->acceleration + leg_time(robot, length) +
                        (angle_between(from.heading, to.heading) + PI / 2) / robot->turn_rate;
    return greater(2 * length / slowest + turn_time(robot, from.heading, to.heading) +
                       pass_overhead(robot),
                   with_stops) +
           2 * gear_change_price(robot);
}

bool pose_is_joined(const pose_lattice *poses, pose at, passage direction) {
    ramp_list ramps;
    list_ramps(poses, at, direction, &ramps);
    if (ramps.count == 0 || !pose_fits(poses->floor, at)) return false;
    for (size_t i = 0; i < ramps.count; i++) {
        pose other = pose_of(poses, ramps.items[i]);
        pose from = direction == LEAVING ? at : other, to = direction == LEAVING ? other : at;
        dubins_path found;
        if (find_dubins_path(poses->floor, from, to, ramp_seconds(&poses->floor->robot, from, to),
                             &found))
            return true;
    }
    return false;
}

typedef enum { GET_OFF = 1, GET_ON = 2, EITHER = GET_OFF | GET_ON } need;

/* Whether a lattice pose beside this one is joined. That is far quicker to learn than whether this
 * pose is. */
static bool seems_joined(const pose_lattice *poses, pose at, passage direction) {
    const uint64_t *joined =
        (direction == LEAVING ? poses->returns : poses->reached)[heading_near(poses, at.heading)];
    point aside = scaled(left_of(direction_at(at.heading)), poses->side);
    for (int cells = -2; cells <= 2; cells++)
        if (bit_at(joined, cell_near(poses, stepped(at.at, aside, cells)))) return true;
    return false;
}

static bool has_room(const pose_lattice *poses, pose end, need wanted,
                     bool (*is_joined)(const pose_lattice *poses, pose at, passage direction)) {
    pose back = {end.at, reversed_heading(end.heading)};
    return (!(wanted & GET_OFF) || is_joined(poses, end, LEAVING)) &&
           (!(wanted & GET_ON) || is_joined(poses, back, ARRIVING));
}

/* Moves the end of a pass towards its start until the robot can leave it, or come onto it. */
static bool trim_end(const pose_lattice *poses, point start, point *end, need wanted,
                     bool is_rough) {
    point outwards = direction_to(start, *end);
    double heading = heading_of(outwards), length = distance(start, *end);
    double step = poses->side;
    for (double cut = 0; length - cut > poses->side / 2; cut += step) {
        pose at = {stepped(*end, outwards, -cut), heading};
        if (!has_room(poses, at, wanted, seems_joined)) continue;
        if (is_rough || has_room(poses, at, wanted, pose_is_joined)) {
            *end = at.at;
            return true;
        }
        step *= 2;
    }
    return false;
}

/* Returns the length that is left. */
static double trim_ends(const pose_lattice *poses, segment *pass, need at_start, need at_end,
                        bool is_rough) {
    if (!trim_end(poses, pass->from, &pass->to, at_end, is_rough) ||
        !trim_end(poses, pass->to, &pass->from, at_start, is_rough))
        return 0;
    leg_shape shape = shape_between(pass->from, pass->to, 0, false);
    return leg_fits(poses->floor, &shape) ? shape.length : 0;
}

bool trim_for_turns(const pose_lattice *poses, segment *pass, bool is_one_way, bool is_rough) {
    if (is_one_way) return trim_ends(poses, pass, GET_ON, GET_OFF, is_rough) > 0;
    /* A pass that can be driven either way is this much more use to a tour. */
    static const double FOR_BOTH_WAYS = 1.25;
    segment forwards = *pass, backwards = {pass->to, pass->from};
    double whole = distance(pass->from, pass->to), slack = poses->floor->spacing;
    double both = trim_ends(poses, pass, EITHER, EITHER, is_rough),
           worth = both > 0 ? both * FOR_BOTH_WAYS + slack : 0;
    if (worth >= whole) return true;
    double ahead = trim_ends(poses, &forwards, GET_ON, GET_OFF, is_rough),
           back = trim_ends(poses, &backwards, GET_ON, GET_OFF, is_rough);
    if (greater(ahead, back) > worth) *pass = ahead >= back ? forwards : backwards;
    return greater(both, greater(ahead, back)) > 0;
}
