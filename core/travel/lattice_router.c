/* For a machine that needs room to turn: the quickest word that is clear, or else a path on the
 * lattice of poses. */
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

static struct manoeuvres *manoeuvres_of(navigator *way) {
    arena *memory = way->path.memory;
    if (!way->manoeuvres) {
        way->manoeuvres = NEW(memory, struct manoeuvres, 1);
        *way->manoeuvres = (struct manoeuvres){pose_search_create(memory, way->roads->poses),
                                               {.memory = memory},
                                               {.memory = memory},
                                               {.memory = memory}};
    }
    struct manoeuvres *all = way->manoeuvres;
    if (all->made.count == 0 || all->made.count >= MOST_REMEMBERED) {
        table_empty(&all->known);
        all->made.count = all->legs.count = 0;
    }
    return all;
}

static void add_word(struct manoeuvres *all, const word *letters, point from) {
    RESERVE(&all->legs, all->legs.count + MOST_WORD_LEGS);
    all->legs.count += word_legs(letters, from, all->legs.items + all->legs.count);
}

/* The furthest post that one word reaches from `first`, and no slower than the path does. */
static size_t far_by_word(navigator *way, const pose_search *search, size_t first, word *best) {
    const stage_post *path = search->path.items;
    const machine *robot = &way->roads->floor->robot;
    size_t reached = first + 1, last = search->path.count - 1;
    *best = path[reached].letters;
    for (size_t stride = 1, misses = 0, tried = reached; tried < last && misses < 4;) {
        tried = tried + stride < last ? tried + stride : last;
        double seconds = robot->max_speed / robot->acceleration / 2;
        for (size_t i = first + 1; i <= tried; i++) seconds += path[i].letters.seconds;
        way->steps += STEPS_PER_WORD;
        if (find_word(way->roads->floor, path[first].at, path[tried].at, seconds, best)) {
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

static double follow_path(navigator *way, const struct manoeuvre *own, bool shortens) {
    struct manoeuvres *all = way->manoeuvres;
    const stage_post *path = all->search.path.items;
    double seconds = 0;
    all->legs.count = own->first;
    for (size_t at = 0, next; at + 1 < all->search.path.count; at = next) {
        word letters = path[at + 1].letters;
        next = shortens ? far_by_word(way, &all->search, at, &letters) : at + 1;
        add_word(all, &letters, path[at].at.at);
        seconds += letters.seconds;
    }

    bool sound = way_fits(way->roads->floor, own->from, all->legs.items + own->first,
                          all->legs.count - own->first, own->to);
    return sound ? seconds : INFINITY;
}

static double seek_manoeuvre(navigator *way, const struct manoeuvre *own) {
    struct manoeuvres *all = way->manoeuvres;
    word direct;
    way->steps += STEPS_PER_WORD;
    if (find_word(way->roads->floor, own->from, own->to, INFINITY, &direct)) {
        add_word(all, &direct, own->from.at);
        return direct.seconds;
    }
    size_t visits = all->search.visits;
    bool found = search_poses(&all->search, own->from, own->to, own->most);
    way->steps += STEPS_PER_VISIT * (double)(all->search.visits - visits);
    if (!found) return INFINITY;
    double seconds = follow_path(way, own, true);
    return isfinite(seconds) ? seconds : follow_path(way, own, false);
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

static const struct manoeuvre *manoeuvre_between(navigator *way, pose from, pose to, double most) {
    struct manoeuvres *all = manoeuvres_of(way);
    float index = *table_value(&all->known, hash_of(from, to));
    if (isfinite(index)) {
        const struct manoeuvre *known = &all->made.items[(size_t)index];
        if (same_pose(known->from, from) && same_pose(known->to, to) &&
            (isfinite(known->seconds) || known->most >= most))
            return known;
    }
    struct manoeuvre own = {from, to, 0, most, all->legs.count, 0};
    if (!same_pose(from, to)) own.seconds = seek_manoeuvre(way, &own);
    own.end = all->legs.count;
    *table_value(&all->known, hash_of(from, to)) = (float)all->made.count;
    PUSH(&all->made, own);
    return &LAST(&all->made);
}

double manoeuvre_time(navigator *way, pose from, pose to, double most) {
    return manoeuvre_between(way, from, to, most)->seconds;
}

/* A robot on a stripe drives on to the headland before it turns. */
static pose on_headland(const navigator *way, pose own, passage direction) {
    const floor_model *floor = way->roads->floor;
    point facing = direction_at(own.heading);
    if (!floor->inner || !region_holds(&floor->inner->pixels, own.at) ||
        !runs_with_stripes(floor->inner, facing))
        return own;
    point gate = gate_ahead(floor->inner, own.at, scaled(facing, direction));
    leg_shape line = direction == LEAVING ? line_shape(own.at, gate, facing, false)
                                          : line_shape(gate, own.at, facing, false);
    return leg_fits(floor, &line) ? (pose){gate, own.heading} : own;
}

static bool connect(navigator *way, connection wanted, corner_list *corners) {
    pose from = wanted.from, to = wanted.to;

    if (same_pose(from, to)) return true;
    pose first = on_headland(way, from, LEAVING), last = on_headland(way, to, ARRIVING);
    const struct manoeuvre *own = manoeuvre_between(way, first, last, wanted.most);
    if (isinf(own->seconds)) return false;
    if (!same_point(first.at, from.at)) append_corner(corners, (corner){.at = first.at});
    for (size_t i = own->first; i < own->end; i++)
        append_corner(corners, corner_after(&way->manoeuvres->legs.items[i], LEG_TRANSIT));
    if (!same_point(last.at, to.at)) append_corner(corners, (corner){.at = to.at});
    return true;
}

static bool is_joined(navigator *way, pose at, passage direction) {
    way->steps += 2 * STEPS_PER_WORD;
    return pose_is_joined(navigator_unruled(way)->roads->poses, at, direction);
}

static bool trim(navigator *way, segment *pass) {
    way->steps += 8 * STEPS_PER_WORD;
    return trim_for_turns(way->roads->poses, pass);
}

static segment shortest_pass(const navigator *way, point from) {
    const pose_lattice *poses = way->roads->poses;
    return (segment){from, stepped(from, poses->frame.axis, poses->floor->spacing + poses->side)};
}

/* Straight on, or with a negative distance back, for as long as the poses are connected. */
static point place_along(const pose_lattice *poses, lattice_pose at, double metres) {
    const lattice_move *ahead = poses->moves[at.heading];
    for (int steps = (int)ceil(fabs(metres) / ahead->letters.letters[0].length); steps > 0;
         steps--) {
        lattice_pose next = {at.cell + (metres > 0 ? ahead->offset : -ahead->offset), at.heading};
        if (!bit_at(ahead->clear, metres > 0 ? at.cell : next.cell) || !is_connected(poses, next))
            break;
        at = next;
    }
    return cell_place(poses, at.cell);
}

static bool random_pass(navigator *way, generator *random, point near, segment *pass) {
    const pose_lattice *poses = way->roads->poses;
    const machine_tool *tool = &poses->floor->robot.tool;
    for (int attempt = 0; attempt < POSES_PER_PASS; attempt++) {
        int heading = (int)random_below(random, HEADINGS);
        point aside =
            scaled((point){random_signed(random), random_signed(random)}, 0.8 * tool->width);
        lattice_pose at = {
            cell_near(poses, stepped(plus(near, aside), poses->facings[heading], -tool->offset)),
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

bool pose_surely_reached(navigator *way, pose own) {
    const pose_lattice *poses = way->roads->poses;
    return !poses || region_near(way, poses->hub.at) != region_near(way, own.at) ||
           search_poses(&manoeuvres_of(way)->search, poses->hub, own, INFINITY);
}
