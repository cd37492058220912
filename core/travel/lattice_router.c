/* For a machine that needs room to turn: the quickest Dubins path that is clear, or else a path on
 * the lattice of poses. */
#include "core/travel/router.h"

#include "core/floor/fit.h"
#include "core/travel/connect.h"

enum { MOST_REMEMBERED = 1 << 14, POSES_PER_PASS = 12 /* that are tried for a random one */ };

/* A search that was made. Its legs are those of `legs` from `first` up to `end`. */
struct manoeuvre {
    pose from, to;
    double seconds; /* INFINITY if there was none of under `most` */
    double most;
    size_t first, end;
};

struct manoeuvres {
    pose_search search;
    hash_table known; /* indices into `made` */
    LIST(struct manoeuvre) made;
    LIST(leg_shape) legs;
};

static struct manoeuvres *manoeuvres_of(pose_router *router) {
    arena *memory = router->path.memory;
    if (!router->manoeuvres) {
        router->manoeuvres = NEW(memory, struct manoeuvres, 1);
        *router->manoeuvres = (struct manoeuvres){pose_search_create(memory, router->roads->poses),
                                                  {.memory = memory},
                                                  {.memory = memory},
                                                  {.memory = memory}};
    }
    struct manoeuvres *all = router->manoeuvres;
    if (all->made.count == 0 || all->made.count >= MOST_REMEMBERED) {
        table_empty(&all->known);
        all->made.count = all->legs.count = 0;
    }
    return all;
}

static void add_path(struct manoeuvres *all, const dubins_path *curve, point from) {
    RESERVE(&all->legs, all->legs.count + MOST_DUBINS_LEGS);
    all->legs.count += dubins_legs(curve, from, all->legs.items + all->legs.count);
}

/* The furthest pose of the path that one Dubins path from `first` reaches, and no slower. */
static size_t furthest_shortcut(pose_router *router, const pose_search *search, size_t first,
                                dubins_path *best) {
    const path_pose *path = search->path.items;
    const machine *robot = &router->roads->floor->robot;
    size_t reached = first + 1, last = search->path.count - 1;
    *best = path[reached].curve;
    for (size_t stride = 1, misses = 0, tried = reached; tried < last && misses < 4;) {
        tried = tried + stride < last ? tried + stride : last;
        double seconds = robot->max_speed / robot->acceleration / 2;
        for (size_t i = first + 1; i <= tried; i++) seconds += path[i].curve.seconds;
        router->steps += STEPS_PER_DUBINS_PATH;
        if (find_dubins_path(router->roads->floor, path[first].at, path[tried].at, seconds, best)) {
            reached = tried;
            stride *= 2;
            misses = 0;
        } else if (stride > 2) {
            tried = reached;
            stride /= 4;
        } else {
            misses++;
        }
    }
    return reached;
}

static double follow_path(pose_router *router, const struct manoeuvre *made, bool shortens) {
    struct manoeuvres *all = router->manoeuvres;
    const path_pose *path = all->search.path.items;
    double seconds = 0;
    all->legs.count = made->first;
    for (size_t at = 0, next; at + 1 < all->search.path.count; at = next) {
        dubins_path curve = path[at + 1].curve;
        next = shortens ? furthest_shortcut(router, &all->search, at, &curve) : at + 1;
        add_path(all, &curve, path[at].at.at);
        seconds += curve.seconds;
    }

    bool sound = path_fits(router->roads->floor, made->from, all->legs.items + made->first,
                           all->legs.count - made->first, made->to);
    return sound ? seconds : INFINITY;
}

static double seek_manoeuvre(pose_router *router, const struct manoeuvre *made) {
    struct manoeuvres *all = router->manoeuvres;
    dubins_path direct;
    router->steps += STEPS_PER_DUBINS_PATH;
    if (find_dubins_path(router->roads->floor, made->from, made->to, INFINITY, &direct)) {
        add_path(all, &direct, made->from.at);
        return direct.seconds;
    }
    size_t visits = all->search.visits;
    bool found = search_poses(&all->search, made->from, made->to, made->most);
    router->steps += STEPS_PER_VISIT * (double)(all->search.visits - visits);
    if (!found) return INFINITY;
    double seconds = follow_path(router, made, true);
    return isfinite(seconds) ? seconds : follow_path(router, made, false);
}

static uint64_t hash_of(pose from, pose to) {
    const double numbers[] = {from.at.x, from.at.y, from.heading, to.at.x, to.at.y, to.heading};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        hash = (hash ^ (uint64_t)llround(numbers[i] / NEGLIGIBLE)) * 0x9E3779B97F4A7C15U;
    return hash;
}

static bool same_pose(pose a, pose b) {
    return distance(a.at, b.at) <= 4 * SAME_PLACE &&
           angle_between(a.heading, b.heading) < LEAST_TURN / 64;
}

static const struct manoeuvre *manoeuvre_between(pose_router *router, pose from, pose to,
                                                 double most) {
    struct manoeuvres *all = manoeuvres_of(router);
    float index = *table_value(&all->known, hash_of(from, to));
    if (isfinite(index)) {
        const struct manoeuvre *known = &all->made.items[(size_t)index];
        if (same_pose(known->from, from) && same_pose(known->to, to) &&
            (isfinite(known->seconds) || known->most >= most))
            return known;
    }
    struct manoeuvre made = {from, to, 0, most, all->legs.count, 0};
    if (!same_pose(from, to)) made.seconds = seek_manoeuvre(router, &made);
    made.end = all->legs.count;
    *table_value(&all->known, hash_of(from, to)) = (float)all->made.count;
    PUSH(&all->made, made);
    return &LAST(&all->made);
}

double manoeuvre_time(pose_router *router, pose from, pose to, double most) {
    return manoeuvre_between(router, from, to, most)->seconds;
}

/* A robot on a stripe drives on to the headland before it turns. */
static pose on_headland(const pose_router *router, pose at, passage direction) {
    const floor_model *floor = router->roads->floor;
    point facing = direction_at(at.heading);
    if (!floor->inner || !region_holds(&floor->inner->pixels, at.at) ||
        !runs_with_stripes(floor->inner, facing))
        return at;
    point gate = gate_ahead(floor->inner, at.at, scaled(facing, direction));
    leg_shape line = direction == LEAVING ? line_shape(at.at, gate, facing, false)
                                          : line_shape(gate, at.at, facing, false);
    return leg_fits(floor, &line) ? (pose){gate, at.heading} : at;
}

static bool connect(pose_router *router, connection wanted, corner_list *corners) {
    pose from = wanted.from, to = wanted.to;

    if (same_pose(from, to)) return true;
    pose first = on_headland(router, from, LEAVING), last = on_headland(router, to, ARRIVING);
    const struct manoeuvre *made = manoeuvre_between(router, first, last, wanted.most);
    if (isinf(made->seconds)) return false;
    if (!same_point(first.at, from.at)) append_corner(corners, (corner){.at = first.at});
    for (size_t i = made->first; i < made->end; i++)
        append_corner(corners, corner_after(&router->manoeuvres->legs.items[i], LEG_TRANSIT));
    if (!same_point(last.at, to.at)) append_corner(corners, (corner){.at = to.at});
    return true;
}

static bool is_joined(pose_router *router, pose at, passage direction) {
    router->steps += 2 * STEPS_PER_DUBINS_PATH;
    return pose_is_joined(router_unrestricted(router)->roads->poses, at, direction);
}

/* A pass stops where the robot can still turn forwards, unless it would give up a dead end. */
static bool trim(pose_router *router, segment *pass, bool is_one_way) {
    const pose_lattice *poses = router->roads->poses;
    segment forwards = *pass;
    router->steps += (router->is_rough ? 2 : 8) * STEPS_PER_DUBINS_PATH;
    if (!trim_for_turns(poses, pass, is_one_way, router->is_rough)) return false;
    if (poses->forwards &&
        trim_for_turns(poses->forwards, &forwards, is_one_way, router->is_rough) &&
        distance(forwards.from, forwards.to) >
            distance(pass->from, pass->to) - 2 * poses->floor->traits.headland)
        *pass = forwards;
    return true;
}

static segment shortest_pass(const pose_router *router, point from) {
    const pose_lattice *poses = router->roads->poses;
    return (segment){from, stepped(from, poses->frame.axis, poses->floor->spacing + poses->side)};
}

/* Straight on, or with a negative distance back, for as long as the poses are connected. */
static point place_along(const pose_lattice *poses, lattice_pose at, double metres) {
    const lattice_move *ahead = poses->moves[at.heading];
    for (int steps = (int)ceil(fabs(metres) / ahead->curve.segments[0].length); steps > 0;
         steps--) {
        lattice_pose next = {at.cell + (metres > 0 ? ahead->offset : -ahead->offset), at.heading};
        if (!bit_at(ahead->clear, metres > 0 ? at.cell : next.cell) || !is_connected(poses, next))
            break;
        at = next;
    }
    return cell_place(poses, at.cell);
}

static bool random_pass(pose_router *router, generator *random, point near, segment *pass) {
    const pose_lattice *poses = router->roads->poses;
    const machine_tool *tool = &poses->floor->robot.tool;
    for (int attempt = 0; attempt < POSES_PER_PASS; attempt++) {
        int heading = (int)random_below(random, HEADINGS);
        point aside =
            scaled((point){random_signed(random), random_signed(random)}, 0.8 * tool->width);
        lattice_pose at = {cell_near(poses, tool_middle(tool, plus(near, aside),
                                                        scaled(poses->facings[heading], -1))),
                           heading};
        if (!is_connected(poses, at)) continue;
        pass->from =
            place_along(poses, at, -RANDOM_PASS_REACH * tool->width * random_share(random));
        pass->to = place_along(poses, at, RANDOM_PASS_REACH * tool->width * random_share(random));
        return !same_point(pass->from, pass->to);
    }
    return false;
}

const router_ops LATTICE_ROUTER = {connect, is_joined, trim, shortest_pass, random_pass};

bool pose_surely_reached(pose_router *router, pose at) {
    const pose_lattice *poses = router->roads->poses;
    if (!poses) return true;
    const machine *robot = &poses->floor->robot;
    double full_circle = 2 * robot->turning_radius + spin_radius(robot) + 2 * poses->side;
    return walls_clear(&poses->floor->walls, (segment){at.at, at.at}, full_circle) ||
           region_near(router, poses->hub.at) != region_near(router, at.at) ||
           search_poses(&manoeuvres_of(router)->search, poses->hub, at, INFINITY);
}
