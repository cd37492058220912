#include "core/tour/chains.h"

#include "core/floor/fit.h"

bool chain_in_region(pose_router *router, const chain_set *chains, size_t chain, uint32_t wanted) {
    const corner *corners = chains->corners.items;
    return region_near(router, corners[chains->starts.items[chain]].at) == wanted &&
           region_near(router, corners[chain_end(chains, chain) - 1].at) == wanted;
}

terminal terminal_after(const corner *tip) {
    leg_shape shape = shape_to(tip);
    return (terminal){.at = tip->at, .heading = heading_of(shape.last_facing)};
}

terminal terminal_before(const corner *tip) {
    leg_shape shape = shape_to(tip + 1);
    return (terminal){.at = tip->at, .heading = heading_of(scaled(shape.facing, -1))};
}

static bool fits_backwards(const floor_model *floor, const corner *first, const corner *last) {
    leg_shape pair[2];
    for (const corner *end = last; end > first; end--) {
        leg_shape shape = shape_to(end);
        pair[1] = shape_turned_round(&shape);
        if (!leg_fits(floor, &pair[1]) ||
            (end < last && !spin_fits(floor, end->at, pair[0].last_facing, pair[1].facing)))
            return false;
        pair[0] = pair[1];
    }
    return true;
}

static void describe_chain(pose_router *router, const corner *first, const corner *last,
                           tour_options options, terminal *ends) {
    const floor_model *floor = router->roads->floor;
    ends[0] = terminal_before(first);
    ends[1] = terminal_after(last);
    ends[1].no_entry = options.one_way == ONE_WAY_ALL ||
                       (options.one_way == ONE_WAY_EDGES && last->kind == LEG_EDGE);
    if (ends[1].no_entry || floor->traits.fits_backwards) return;
    /* A long chain seldom fits backwards, and joining a rough tour will show if its ends do not. */
    enum { LONGEST_TURNED = 12 };
    if (options.rough) {
        ends[1].no_entry = last - first > LONGEST_TURNED || !fits_backwards(floor, first, last);
        return;
    }
    ends[1].no_entry = !fits_backwards(floor, first, last) ||
                       !pose_is_routable(router, pose_entering(&ends[1]), ARRIVING) ||
                       !pose_is_routable(router, pose_leaving(&ends[0]), LEAVING);
}

static void describe_chains(pose_router *router, const chain_set *chains, tour_options options,
                            terminal *ends) {
    const corner *corners = chains->corners.items;
    for (size_t chain = 0; chain < chains->starts.count; chain++)
        describe_chain(router, &corners[chains->starts.items[chain]],
                       &corners[chain_end(chains, chain) - 1], options, &ends[2 * chain]);
}

chain_set chains_as_toured(arena *memory, pose_router *router, const chain_set *chains,
                           tour_options options) {
    size_t count = chains->starts.count;
    terminal *ends = NEW(memory, terminal, 2 * count);
    describe_chains(router, chains, options, ends);
    const uint32_t *entries = tour_solve(memory, router, ends, count, options);
    chain_set turned = chains_create(memory);
    for (size_t i = 0; i < count; i++) {
        size_t tips[2] = {chains->starts.items[entries[i] / 2],
                          chain_end(chains, entries[i] / 2) - 1},
               entry = entries[i] % 2;
        chain_begin(&turned, chains->corners.items[tips[entry]].at);
        append_legs(&turned.corners, chains->corners.items, tips[entry], tips[!entry]);
    }
    return turned;
}

/* A route as it grows, chain by chain. */
typedef struct {
    pose_router *router;
    corner_list *corners;
    tour_options options;
    LIST(struct joint) joints; /* one for the start, and one for each chain that was joined */
    pose first;                /* of a loop */
} joining;

struct joint {
    size_t corners;
    pose at;
};

static bool go_to(joining *work, pose to) {
    enum { LONGEST_ROUGH = 3 }; /* overheads of a pass, beyond the distance */
    if (work->corners->count == 0) {
        PUSH(work->corners, (corner){.at = to.at});
        work->first = to;
        return true;
    }
    pose from = work->joints.count ? LAST(&work->joints).at : work->first;
    const machine *robot = &work->router->roads->floor->robot;
    double most =
        1.5 * distance(from.at, to.at) / robot->max_speed + LONGEST_ROUGH * pass_overhead(robot);
    return append_path(
        work->router,
        (connection){from, to, work->options.rough ? most : INFINITY, .rough = work->options.rough},
        work->corners);
}

/* At a corner of a chain, facing away from the corner `other`. */
static terminal tip_at(const corner *tip, const corner *other) {
    return tip < other ? terminal_before(tip) : terminal_after(tip);
}

enum { MOST_SEARCHES = 4 };

/* A closed loop that has no way in or out where it was opened is opened at a later corner. */
static bool join_closed_loop(joining *work, const corner *first, const corner *last,
                             ptrdiff_t step) {
    terminal in = tip_at(first, last), out = tip_at(last, first);
    if (work->options.rough || (last - first) * step < 3 || distance(in.at, out.at) > SAME_PLACE ||
        angle_between(reversed_heading(in.heading), out.heading) > LEAST_TURN / 64)
        return false;
    ptrdiff_t searches = 0;
    for (const corner *opening = first; opening != last && searches < MOST_SEARCHES;
         opening += step) {
        in = tip_at(opening, last);
        if (opening != first) out = tip_at(opening, first);
        if (!pose_is_routable(work->router, pose_leaving(&out), LEAVING) ||
            !pose_is_routable(work->router, pose_entering(&in), ARRIVING))
            continue;
        searches++;
        if (!go_to(work, pose_entering(&in))) continue;
        const corner *base = step > 0 ? first : last;
        append_legs(work->corners, base, (size_t)(opening - base), (size_t)(last - base));
        append_legs(work->corners, base, (size_t)(first - base), (size_t)(opening - base));
        PUSH(&work->joints, (struct joint){work->corners->count, pose_leaving(&out)});
        return true;
    }
    return false;
}

/* Another long chain may begin or end in such a nook too. It then loses only that end. */
static bool join_chain(joining *work, const chain_set *chains, size_t chain, const terminal *ends,
                       size_t entry) {
    const corner *corners = chains->corners.items;
    const corner *tips[2] = {&corners[chains->starts.items[chain]],
                             &corners[chain_end(chains, chain) - 1]};
    const corner *first = tips[entry], *last = tips[!entry];
    bool is_rough = work->options.rough;
    ptrdiff_t step = entry ? -1 : 1;
    if (ends[entry].no_entry) return false;
    if (join_closed_loop(work, first, last, step)) return true;
    terminal out = ends[!entry], in = ends[entry];
    while (!is_rough && !pose_is_routable(work->router, pose_leaving(&out), LEAVING)) {
        if ((last -= step) == first) return false;
        out = tip_at(last, first);
    }
    for (ptrdiff_t searches = 0;; in = tip_at(first, last)) {
        /* One Dubins path may reach a tip that the lattice does not. */
        bool is_worth_a_try = is_rough || (first == tips[entry] && work->corners->count > 0);
        if (is_worth_a_try || pose_is_routable(work->router, pose_entering(&in), ARRIVING)) {
            if (go_to(work, pose_entering(&in))) break;
            if (is_rough || ++searches == MOST_SEARCHES) return false;
        }
        if ((last - first) * step <= 1 + 2 * searches) return false;
        first += step * (1 + 2 * searches);
    }
    append_legs(work->corners, corners, (size_t)(first - corners), (size_t)(last - corners));
    PUSH(&work->joints, (struct joint){work->corners->count, pose_leaving(&out)});
    return true;
}

/* Gives up the last chains, if there is no path on from them. */
static bool finish(joining *work, const terminal *end) {
    enum { MOST_GIVEN_UP = 4 };
    if (end ? end->anywhere : work->corners->count == 0) return true;
    for (int lost = 0; !go_to(work, end ? pose_entering(end) : work->first); lost++) {
        if (work->options.rough || lost == MOST_GIVEN_UP || work->joints.count < 2) return false;
        work->joints.count--;
        work->corners->count = LAST(&work->joints).corners;
    }
    return true;
}

/* A loop may begin in a nook that the robot can leave but not enter. Chains would be given up in
 * vain to get back there, so it begins with the next, and that one comes last. */
static size_t first_of_loop(pose_router *router, const terminal *ends, const uint32_t *entries,
                            size_t count, tour_options options) {
    if (options.rough || count < 2) return 0;
    corner_list trial = {.memory = arena_open(router->path.memory)};
    pose last = pose_leaving(&ends[entries[count - 1] ^ 1]);
    PUSH(&trial, (corner){.at = last.at});
    bool closes = append_path(
        router, (connection){last, pose_entering(&ends[entries[0]]), .most = INFINITY}, &trial);
    arena_close(trial.memory);
    return closes ? 0 : 1;
}

/* A machine that cannot spin wherever it fits needs to know which way it is to face. */
static bool lacks_heading(const pose_router *router, const terminal *end) {
    return !end->anywhere && isnan(end->heading) && router->roads->floor->traits.free_spin == 0;
}

bool chains_join(arena *memory, pose_router *router, const chain_set *chains, const terminal *start,
                 const terminal *end, tour_options options, corner_list *joined) {
    if (start && (lacks_heading(router, start) || lacks_heading(router, end))) return false;
    /* The path from the end back to the start counts as one more item, the first. */
    size_t extra = start != NULL, count = chains->starts.count + extra;
    arena *scratch = arena_open(memory);
    terminal *ends = NEW(scratch, terminal, 2 * count), *chain_ends = ends + 2 * extra;
    joining work = {router, joined, options, .joints.memory = scratch};
    if (start) {
        ends[0] = *end;
        ends[1] = *start;
        if (!start->anywhere) append_corner(joined, (corner){.at = start->at});
        if (!start->anywhere)
            PUSH(&work.joints, (struct joint){joined->count, pose_leaving(start)});
    }
    describe_chains(router, chains, options, chain_ends);
    const uint32_t *entries = tour_solve(scratch, router, ends, count, options);

    bool found = true;
    size_t first = start ? 0 : first_of_loop(router, ends, entries, count, options);
    for (size_t i = extra; i < count && found; i++) {
        size_t end_entered = entries[(first + i) % count];
        size_t chain = end_entered / 2 - extra, entry = end_entered % 2;
        found = join_chain(&work, chains, chain, &chain_ends[2 * chain], entry) || !options.rough;
    }
    found = found && finish(&work, start ? end : NULL);
    arena_close(scratch);
    return found;
}
