#include "core/search/stretch.h"

#include <string.h>

#include "core/search/reshape.h"

/* A tile as it would be after the change on trial. */
struct trial_tile {
    tile_counts left; /* once the old legs are gone */
    uint64_t added;
};

/* A leg longer than this many tools, at more than this sine to the walls, counts as slower: by this
 * share, rising to twice that at the full sine. */
static const double LONGEST_FREE_LEG = 2, ALIGNED = 1e-4, LEAST_SKEW_COST = 0.05, FULL_SKEW = 0.2;

point nearest_wall_direction(const stretch *part, point direction) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < part->direction_count; i++) {
        /* The commoner directions win where it is close. */
        double skew = fabs(cross(part->directions[i], direction)) * (i < 2 ? 1 : 2);
        if (skew < least) nearest = i;
        least = lesser(least, skew);
    }
    return part->directions[nearest];
}

/* People expect passes to run with the walls. A leg pays for not doing so, by its length. */
double skew_time(const stretch *part, point direction, double length) {
    double exposed = length - LONGEST_FREE_LEG * part->floor->spacing;
    if (exposed <= 0) return 0;
    double skew = fabs(cross(nearest_wall_direction(part, direction), direction));
    double share = LEAST_SKEW_COST * (1 + lesser(skew / FULL_SKEW, 1));
    return skew < ALIGNED ? 0 : share * exposed / part->robot.max_speed;
}

static inline vertex vertex_between(const stretch *part, point from, point to) {
    double length = distance(from, to);
    point direction = scaled(minus(to, from), 1 / (length + 1e-300));
    return (vertex){.at = to,
                    .direction = direction,
                    .length = length,
                    .heading = rough_heading(direction),
                    .seconds = leg_time(&part->robot, length) + skew_time(part, direction, length)};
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

/* The legs end at legs[0] to legs[count - 1]. */
static inline double legs_time(const stretch *part, const vertex *legs, size_t count, double before,
                               double after) {
    double seconds = 0, turned = 0;
    for (size_t i = 0; i < count; i++) {
        seconds += legs[i].seconds;
        if (i > 0) turned += angle_between(legs[i - 1].heading, legs[i].heading);
    }
    const machine *robot = &part->robot;
    if (count == 0) return turn_time(robot, before, after);
    return seconds + turned / robot->turn_rate + turn_time(robot, before, legs[0].heading) +
           turn_time(robot, legs[count - 1].heading, after);
}

double stretch_time(const stretch *part) {
    if (!part->is_plain) return vertices_time(part, part->vertices.items, part->vertices.count);
    return legs_time(part, part->vertices.items + 1, part->vertices.count - 1, part->heading_before,
                     part->heading_after);
}

void stamp_on_trial(stretch *part, const leg_shape *shape, bool is_old) {
    size_t before = part->stamps.count;
    if (is_old)
        stamp_known_shape(&part->memo, &part->swept, shape, &part->stamps);
    else
        stamp_shape(&part->swept, shape, part->floor->spacing, &part->stamps);
    part->steps += (shape->turn != 0 && !is_old ? STEPS_PER_ARC : STEPS_PER_LEG) +
                   STEPS_PER_STAMP * (double)(part->stamps.count - before);
}

static void stamp_only(stretch *part, const leg_shape *shape) {
    part->stamps.count = 0;
    stamp_on_trial(part, shape, true);
}

/* All that a line's stamps depend on. */
static leg_shape bare_line(segment leg) { return (leg_shape){.from = leg.from, .to = leg.to}; }

static tile_counts counts_of(tile *own) {
    tile_counts copy = {.tile = own};
    memcpy(copy.counts, own->counts, sizeof copy.counts);
    return copy;
}

static void stamp_for_change(stretch *part, const leg_shape *shape) {
    stamp_only(part, shape);
    for (size_t i = 0; part->keeps_history && i < part->stamps.count; i++)
        PUSH(&part->history, counts_of(part->stamps.items[i].tile));
}

void stretch_sweep_shape(stretch *part, const leg_shape *shape) {
    stamp_for_change(part, shape);
    part->value += worth(&part->swept, part->price, stamps_add(&part->stamps));
}

void stretch_unsweep_shape(stretch *part, const leg_shape *shape) {
    stamp_for_change(part, shape);
    part->value -= worth(&part->swept, part->price, stamps_remove(&part->stamps));
}

void stretch_sweep(stretch *part, segment leg) {
    leg_shape line = bare_line(leg);
    stretch_sweep_shape(part, &line);
}

static void stretch_unsweep(stretch *part, segment leg) {
    leg_shape line = bare_line(leg);
    stretch_unsweep_shape(part, &line);
}

static uint64_t key_of_place(point at) {
    return ((uint64_t)(int64_t)(at.x / SAME_PLACE + 0.37) * 0x9E3779B97F4A7C15U ^
            (uint64_t)(int64_t)(at.y / SAME_PLACE + 0.37)) *
           0xBF58476D1CE4E5B9U;
}

/* Counts how many more of a leg there were than there are now. */
static float *count_of_leg(stretch *part, const corner *end) {
    uint64_t from = key_of_place(end[-1].at), to = key_of_place(end->at);
    uint64_t key = 3 * from + to + (uint64_t)(int64_t)(end->curvature * 1000.37) + end->reverse;
    float *count = table_value(&part->legs_kept, key);
    if (isinf(*count)) *count = 0;
    return count;
}

void stretch_resweep(stretch *part, const corner *old, size_t count) {
    corner_list *new = &part->new_legs;
    corners_of_vertices(part->vertices.items, part->vertices.count, new);
    table_empty(&part->legs_kept);
    part->steps += STEPS_PER_LEG * (double)count;
    for (size_t i = 1; i < count; i++) ++*count_of_leg(part, &old[i]);
    for (size_t i = 1; i < new->count; i++) {
        if (--*count_of_leg(part, &new->items[i]) >= 0) continue;
        leg_shape shape = shape_to(&new->items[i]);
        stretch_sweep_shape(part, &shape);
    }
    for (size_t i = 1; i < count; i++) {
        if (--*count_of_leg(part, &old[i]) < 0) continue;
        leg_shape shape = shape_to(&old[i]);
        stretch_unsweep_shape(part, &shape);
    }
}

void stretch_roll_back(stretch *part) {
    while (part->history.count > 0) {
        const tile_counts *old = &part->history.items[--part->history.count];
        memcpy(old->tile->counts, old->counts, sizeof old->counts);
    }
}

double leg_worth(stretch *part, const leg_shape *shape) {
    stamp_only(part, shape);
    tally sole = {0, 0};
    for (size_t i = 0; i < part->stamps.count; i++) {
        stamp own = part->stamps.items[i];
        tally_add(&sole, own.tile, own.samples & tile_swept_once(own.tile));
    }
    return worth(&part->swept, part->price, sole);
}

double pass_worth(stretch *part, segment pass) {
    leg_shape line = bare_line(pass);
    stamp_only(part, &line);
    return worth(&part->swept, part->price, stamps_missed(&part->stamps));
}

double stretch_tolerance(stretch *part) {
    /* The zeros that lead a random word are spread as a logarithm is, and far quicker to count. */
    uint64_t bits = random_bits(&part->random) | 1;
    double halvings = __builtin_clzll(bits) + (double)(bits & 255) / 256;
    return part->temperature * log(2) * halvings - NEGLIGIBLE;
}

double random_step(stretch *part) {
    uint64_t bits = random_bits(&part->random);
    double size =
        (1 + (double)(bits & 1023) / 1024) / (double)(2 << ((bits >> 10 & 255) * (int)6 >> 8));
    return 0.8 * (bits >> 63 ? -size : size) * part->floor->spacing;
}

double earnings_needed(stretch *part, double added_time) {
    double needed = added_time - part->allowance - stretch_tolerance(part);
    return part->only_adds && !part->keeps_history ? greater(needed, NEGLIGIBLE) : needed;
}

static inline struct trial_tile *on_trial(stretch *part, tile *own) {
    struct trial_tile *tiles = part->trial.items;
    if (own->slot >= part->trial.count || tiles[own->slot].left.tile != own) {
        own->slot = (uint32_t)part->trial.count++;
        tiles[own->slot] = (struct trial_tile){counts_of(own), 0};
    }
    return &tiles[own->slot];
}

/* Corners in a row. */
typedef struct {
    point at[MOST_NEW_CORNERS + 2];
    size_t legs;
} path;

static void stamp_path(stretch *part, const path *corners, bool is_old) {
    size_t before = part->stamps.count;
    for (size_t i = 0; i < corners->legs; i++) {
        segment leg = {corners->at[i], corners->at[i + 1]};
        if (is_old)
            stamp_known_leg(&part->memo, &part->swept, leg, &part->stamps);
        else
            stamp_leg(&part->swept, leg, part->floor->spacing, &part->stamps);
    }
    part->steps += STEPS_PER_LEG * (double)corners->legs +
                   STEPS_PER_STAMP * (double)(part->stamps.count - before);
}

double trial_earnings(stretch *part, size_t added) {
    part->trial.count = 0;
    RESERVE(&part->trial, part->stamps.count);
    const stamp *stamps = part->stamps.items;
    for (size_t i = 0; i < added; i++) on_trial(part, stamps[i].tile)->added |= stamps[i].samples;
    for (size_t i = added; i < part->stamps.count; i++)
        counts_decrement(on_trial(part, stamps[i].tile)->left.counts, stamps[i].samples);
    tally gained = {0, 0}, lost = {0, 0};
    for (size_t i = 0; i < part->trial.count; i++) {
        const struct trial_tile *trial = &part->trial.items[i];
        const uint64_t *left = trial->left.counts;
        uint64_t before = tile_swept(trial->left.tile);
        uint64_t after = left[0] | left[1] | left[2] | left[3] | trial->added;
        if (after == before) continue;
        tally_add(&gained, trial->left.tile, after & ~before);
        tally_add(&lost, trial->left.tile, before & ~after);
    }
    return worth(&part->swept, part->price, gained) - worth(&part->swept, part->price, lost);
}

/* Whether sweeping `new` instead of `old` earns at least `needed`. */
static bool earns(stretch *part, const path *old, const path *new, double needed) {
    part->stamps.count = 0;
    stamp_path(part, new, false);
    /* Most changes that add time sweep too little that is new, whatever they leave. */
    if (needed > 0 && worth(&part->swept, part->price, stamps_missed(&part->stamps)) < needed)
        return false;
    size_t added = part->stamps.count;
    stamp_path(part, old, true);
    return trial_earnings(part, added) >= needed;
}

/* Where a long leg only grows or shrinks, all but its tip can be left out of the reckoning. */
static void trim_shared(point *old_end, const vertex *old, point *new_end, const vertex *new,
                        double sign) {
    if (!same_point(*old_end, *new_end) ||
        squared_distance(old->direction, new->direction) > NEGLIGIBLE * NEGLIGIBLE)
        return;
    double shared = lesser(old->length, new->length) - SHORTEST_LEG;
    if (shared > 0) *old_end = *new_end = stepped(*old_end, old->direction, sign * shared);
}

/* One change to a stretch: the legs from corner `first` to corner `last` give way to new ones. */
typedef struct {
    size_t first, last;
    path old, new;
    vertex legs[MOST_NEW_CORNERS + 2]; /* ending at each of the new path's corners */
} change;

static void commit(stretch *part, const change *move, double added_time) {
    vertex_list *vertices = &part->vertices;
    for (size_t i = move->first; i < move->last; i++) stretch_unsweep(part, leg_to(part, i + 1));
    size_t old_legs = move->last - move->first, new_legs = move->new.legs;
    bool fresh = vertices->items[move->first].fresh || vertices->items[move->last].fresh ||
                 vertices->items[(move->first + move->last) / 2].fresh;
    bool last_is_fresh = vertices->items[move->last].fresh;
    RESERVE(vertices, vertices->count + new_legs);
    vertex *first = &vertices->items[move->first];
    if (new_legs != old_legs)
        memmove(first + new_legs + 1, first + old_legs + 1,
                (vertices->count - move->last - 1) * sizeof(vertex));
    vertices->count = vertices->count + new_legs - old_legs;
    first->at = move->legs[0].at;
    for (size_t i = 1; i <= new_legs; i++) {
        first[i] = move->legs[i];
        first[i].fresh = i < new_legs ? fresh : last_is_fresh;
        stretch_sweep(part, leg_to(part, move->first + i));
    }
    part->value -= added_time;
    part->spare_time -= added_time;
}

static bool describe(const stretch *part, size_t from, size_t to, const point *corners,
                     size_t count, change *move) {
    const vertex *vertices = part->vertices.items;
    bool at_start = from == 0, at_end = to == part->vertices.count;
    if ((at_start && !part->free_start) || (at_end && !part->free_end)) return false;
    size_t size = 0;
    move->first = from - !at_start;
    move->last = to - at_end;
    if (!at_start) move->new.at[size++] = vertices[move->first].at;
    for (size_t i = 0; i < count; i++) move->new.at[size++] = corners[i];
    if (!at_end) move->new.at[size++] = vertices[move->last].at;
    if (size == 0 || (size == 1 && at_start == at_end) ||
        part->vertices.count + count < to - from + 2)
        return false;
    move->new.legs = size - 1;
    move->legs[0].at = move->new.at[0];
    for (size_t i = 1; i < size; i++) {
        move->legs[i] = vertex_between(part, move->new.at[i - 1], move->new.at[i]);
        if (move->legs[i].length < greater(SHORTEST_NEW_LEG * part->floor->spacing, SHORTEST_LEG))
            return false;
    }
    move->old.legs = move->last - move->first;
    for (size_t i = 0; i <= move->old.legs; i++) move->old.at[i] = vertices[move->first + i].at;
    return true;
}

static double added_time_of(const stretch *part, const change *move) {
    const vertex *vertices = part->vertices.items;
    double before = move->first > 0 ? vertices[move->first].heading : part->heading_before;
    double after = move->last + 1 < part->vertices.count ? vertices[move->last + 1].heading
                                                         : part->heading_after;
    return legs_time(part, move->legs + 1, move->new.legs, before, after) -
           legs_time(part, vertices + move->first + 1, move->old.legs, before, after);
}

verdict try_corners(stretch *part, size_t from, size_t to, const point *corners, size_t count) {
    if (!part->is_plain) return try_places(part, from, to, corners, count);
    change move;
    if (!describe(part, from, to, corners, count, &move)) return CHANGE_WORSE;
    double added_time = added_time_of(part, &move);
    if (added_time > part->spare_time) return CHANGE_WORSE;
    path *old = &move.old, *new = &move.new;
    if (old->legs > 0 && new->legs > 0) {
        const vertex *old_legs = &part->vertices.items[move.first];
        trim_shared(&old->at[0], &old_legs[1], &new->at[0], &move.legs[1], 1);
        if (old->legs > 1 && new->legs > 1)
            trim_shared(&old->at[old->legs], &old_legs[old->legs], &new->at[new->legs],
                        &move.legs[new->legs], -1);
    }
    /* Walls cost the most to test, and few changes earn enough to need it. */
    if (!earns(part, old, new, earnings_needed(part, added_time))) return CHANGE_WORSE;
    for (size_t i = 0; i < new->legs; i++)
        if (!floor_clear(part->floor, new->at[i], new->at[i + 1])) return CHANGE_BLOCKED;
    commit(part, &move, added_time);
    return CHANGE_MADE;
}
