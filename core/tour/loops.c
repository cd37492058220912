#include "core/tour/loops.h"

/* The legs of one chain. */
typedef struct {
    const corner *first, *last;
} leg_range;

/* A place on a line, or at the start of an arc. */
typedef struct {
    const corner *end;
    pose at;
} opening;

static leg_range legs_of_chain(const chain_set *chains, size_t chain) {
    const corner *corners = chains->corners.items;
    return (leg_range){&corners[chains->starts.items[chain]],
                       &corners[chain_end(chains, chain) - 1]};
}

static bool may_open_at(pose_router *router, pose at) {
    return pose_is_routable(router, at, ARRIVING) && pose_is_routable(router, at, LEAVING);
}

static void add_in_pieces(pose_router *router, leg_range loop, double length, chain_set *chains) {
    double driven = 0;
    chain_begin(chains, loop.first->at);
    for (const corner *end = loop.first + 1; end <= loop.last; end++) {
        leg_shape shape = shape_to(end);
        point middle = between(shape.from, shape.to, 0.5);
        driven += shape.length;
        if (driven > length && shape.turn == 0 && shape.length > length / 8 &&
            may_open_at(router, (pose){middle, heading_of(shape.facing)})) {
            PUSH(&chains->corners, (corner){.at = middle, .kind = LEG_PASS});
            chain_begin(chains, middle);
            driven = shape.length / 2;
        }
        PUSH(&chains->corners, corner_after(&shape, LEG_PASS));
    }
}

void add_loops_in_pieces(pose_router *router, const chain_set *loops, double length,
                         chain_set *chains) {
    for (size_t i = 0; i < loops->starts.count; i++)
        add_in_pieces(router, legs_of_chain(loops, i), length, chains);
}

static bool is_closed(leg_range loop) {
    return distance(loop.first->at, loop.last->at) < SAME_PLACE &&
           angle_between(terminal_after(loop.last).heading,
                         reversed_heading(terminal_before(loop.first).heading)) < LEAST_TURN / 64;
}

/* The rough seconds from `near` onto the loop, or with `leaves`, from the loop to `near`. */
static double link_estimate(const machine *robot, pose near, pose on_loop, bool leaves) {
    if (isnan(near.heading)) return distance(near.at, on_loop.at) / robot->max_speed;
    dubins_list paths;
    list_dubins_paths(robot, leaves ? on_loop : near, leaves ? near : on_loop, 1, INFINITY, &paths);
    if (paths.count == 0) return distance(near.at, on_loop.at) / robot->max_speed;
    /* A driver would go a good way further to be spared a circle. */
    return paths.items[0].seconds * (dubins_circles(paths.items) ? 2 : 1);
}

/* A change of lap shows in the middle of a side, and hides by a corner. Each of the `later` changes
 * comes a little further along, by `drift` in all. */
static bool is_by_a_corner(double along, double length, double merging, double drift) {
    return along + drift <= 4 * merging || length - along <= greater(2 * merging, drift);
}

/* The best place beside `near`, or a little further on, where a robot that steers can merge.
 * `later` loops are to follow this one. */
static opening opening_near(pose_router *router, leg_range loop, pose near, bool leaves,
                            size_t later, double *seconds) {
    const machine *robot = &router->roads->floor->robot;
    double merging = router->roads->floor->traits.merging, drift = 1.5 * merging * (double)later;
    terminal first = terminal_before(loop.first), last = terminal_after(loop.last);
    opening best = {NULL, leaves ? pose_leaving(&last) : pose_entering(&first)};
    *seconds = link_estimate(robot, near, best.at, leaves);
    if (!is_closed(loop)) return best;
    for (const corner *end = loop.first + 1; end <= loop.last; end++) {
        leg_shape shape = shape_to(end);
        /* A long body may be clear of the wall only in the corners, so an arc's start will do. */
        bool is_line = shape.turn == 0 && shape.length >= 20 * SHORTEST_LEG;
        if (!is_line && (shape.turn == 0 || merging == 0)) continue;
        /* With `leaves` the loops are listed backwards, so places count from the leg's end. */
        double beside = dot(minus(near.at, shape.from), shape.facing);
        if (leaves) beside = shape.length - beside;
        const double places[] = {beside,
                                 beside + merging,
                                 beside + 2 * merging,
                                 beside + 3 * merging,
                                 shape.length - drift,
                                 shape.length};
        for (size_t i = 0; i < (merging > 0 && is_line ? sizeof places / sizeof *places : 1); i++) {
            double along = clamp(places[i], 0, shape.length);
            pose at = {stepped(shape.from, shape.facing,
                               !is_line ? 0
                               : leaves ? shape.length - along
                                        : along),
                       heading_of(shape.facing)};
            if (distance(at.at, near.at) / robot->max_speed >= *seconds) continue;
            double estimate = link_estimate(robot, near, at, leaves);
            if (merging > 0 && is_line && !is_by_a_corner(along, shape.length, merging, drift))
                estimate += (double)(1 + later) * pass_overhead(robot);
            if (estimate >= *seconds || !may_open_at(router, at)) continue;
            *seconds = estimate;
            best = (opening){end, at};
        }
    }
    return best;
}

/* Adds a loop as a chain that starts and ends at the opening. */
static void add_opened(chain_set *chains, leg_range loop, opening cut) {
    corner_list *corners = &chains->corners;
    chain_begin(chains, cut.end ? cut.at.at : loop.first->at);
    for (const corner *end = cut.end ? cut.end : loop.first + 1; end <= loop.last; end++)
        append_corner(corners, *end);
    if (!cut.end) return;
    /* Rejoins the two halves of the leg on which the loop was closed. */
    if (loop.last->curvature == 0 && loop.first[1].curvature == 0)
        corners->count -= corners->count > LAST(&chains->starts) + 1;
    for (const corner *end = loop.first + 1; end < cut.end; end++) append_corner(corners, *end);
    append_corner(corners, (corner){.at = cut.at.at, .kind = LEG_EDGE});
}

/* Opens each loop beside the nearest end of a chain, where a tour will pass anyway. */
static void add_beside_chains(arena *memory, pose_router *router, const chain_set *loops,
                              chain_set *chains) {
    if (loops->starts.count == 0) return;
    point_list tips = {.memory = memory};
    for (size_t i = 0; i < chains->starts.count; i++) {
        PUSH(&tips, legs_of_chain(chains, i).first->at);
        PUSH(&tips, legs_of_chain(chains, i).last->at);
    }
    point_index index = point_index_build(memory, tips.items, tips.count);
    index_list near = {.memory = memory};
    for (size_t i = 0; i < loops->starts.count; i++) {
        leg_range loop = legs_of_chain(loops, i);
        if (tips.count > 0) points_nearest(&index, loop.first->at, 1, &near);
        pose tip = {near.count ? tips.items[near.items[0]] : loop.first->at, NAN};
        double seconds;
        add_opened(chains, loop, opening_near(router, loop, tip, false, 0, &seconds));
    }
}

/* The loops of a region, each opened near the one before. With `leaves` they are listed from the
 * last to be driven, which leads to `near`. Either way the list runs from the inside out. */
static chain_set loops_in_turn(arena *memory, pose_router *router, const chain_set *loops,
                               uint32_t region_number, pose near, bool leaves) {
    enum { MOST_LAPS_FORESEEN = 4 };
    chain_set listed = chains_create(memory);
    bool *is_done = NEW(memory, bool, loops->starts.count + 1);
    for (size_t i = 0; i < loops->starts.count; i++)
        is_done[i] = !chain_in_region(router, loops, i, region_number);
    for (;;) {
        check_cancelled(memory);
        size_t next = loops->starts.count;
        size_t later =
            (size_t)clamp((double)(next - listed.starts.count) - 1, 0, MOST_LAPS_FORESEEN);
        opening best = {0};
        double least = INFINITY, seconds;
        for (size_t i = loops->starts.count; i-- > 0;) {
            if (is_done[i]) continue;
            opening option =
                opening_near(router, legs_of_chain(loops, i), near, leaves, later, &seconds);
            /* An outer loop must be clearly nearer to come before an inner one. */
            if (seconds + pass_overhead(&router->roads->floor->robot) >= least) continue;
            least = seconds;
            best = option;
            next = i;
        }
        if (next == loops->starts.count) return listed;
        is_done[next] = true;
        add_opened(&listed, legs_of_chain(loops, next), best);
        leg_range added = legs_of_chain(&listed, listed.starts.count - 1);
        terminal tip = leaves ? terminal_before(added.first) : terminal_after(added.last);
        near = leaves ? pose_entering(&tip) : pose_leaving(&tip);
    }
}

static void add_legs(chain_set *chains, leg_range legs) {
    chain_add_legs(chains, legs.first, legs.last);
}

/* The legs from the first that sweeps to the last. It is empty if none does. */
static leg_range work_of(const route *tour) {
    leg_range work = {tour->corners.items, &LAST(&tour->corners)};
    while (work.first < work.last && !leg_sweeps(work.first[1].kind)) work.first++;
    while (work.last > work.first && !leg_sweeps(work.last->kind)) work.last--;
    return work;
}

static route with_outline(arena *memory, pose_router *router, const fleet *robots,
                          const route *tour, const chain_set *outline, bool goes_first) {
    leg_range work = work_of(tour);
    bool has_work = work.first < work.last;
    terminal tip = !has_work    ? (terminal){.at = work.first->at, .heading = NAN}
                   : goes_first ? terminal_before(work.first)
                                : terminal_after(work.last);
    chain_set listed =
        loops_in_turn(memory, router, outline, robots->items[tour->robot].region,
                      goes_first ? pose_entering(&tip) : pose_leaving(&tip), goes_first);
    chain_set all = chains_create(memory);
    if (has_work && !goes_first) add_legs(&all, work);
    for (size_t i = 0, count = listed.starts.count; i < count; i++)
        add_legs(&all, legs_of_chain(&listed, goes_first ? count - 1 - i : i));
    if (has_work && goes_first) add_legs(&all, work);

    route whole = tour_for_robot(memory, router, robots, tour->robot, robots->count > 1, &all,
                                 (tour_options){.keep_order = true, .one_way = ONE_WAY_EDGES});
    /* The route is no longer free to start at any corner. */
    if (whole.is_loop && whole.corners.count > 1)
        whole.yaw = heading_of(shape_to(&whole.corners.items[1]).facing);
    whole.is_loop = false;
    return whole;
}

/* The corners at which the longest links of a loop end, each with a leg that sweeps after it. */
static heap longest_links(arena *memory, const route *tour) {
    heap links = {.memory = memory};
    double length = 0;
    for (uint32_t i = 1; i + 1 < tour->corners.count; i++) {
        const corner *end = &tour->corners.items[i];
        length = leg_sweeps(end->kind) ? 0 : length + shape_to(end).length;
        if (length > 0 && leg_sweeps(end[1].kind)) heap_push(&links, -length, i);
    }
    return links;
}

/* A tour that may start anywhere gives up one of its links for the loops, so several are tried. */
static route with_outline_at_best(arena *memory, pose_router *router, const fleet *robots,
                                  const route *tour, const chain_set *outline, bool goes_first) {
    enum { LINKS_TRIED = 4 };
    route best = with_outline(memory, router, robots, tour, outline, goes_first);
    heap links = longest_links(memory, tour);
    for (int tried = 0; tour->is_loop && tried < LINKS_TRIED && links.count > 0; tried++) {
        route turned = route_copy(memory, tour);
        turn_loop(memory, &turned, heap_pop(&links).value);
        route other = with_outline(memory, router, robots, &turned, outline, goes_first);
        if (route_time(robots, &other) < route_time(robots, &best)) best = other;
    }
    return best;
}

route_list tour_with_loops(arena *memory, pose_router *router, const fleet *robots,
                           chain_set *chains, const edge_loops *loops, edge_order order,
                           tour_options options) {
    bool is_ordered =
        (order == EDGES_FIRST || order == EDGES_LAST) && loops->outline.starts.count > 0;
    arena *scratch = arena_open(memory);
    add_beside_chains(scratch, router, &loops->obstacles, chains);
    if (!is_ordered) add_beside_chains(scratch, router, &loops->outline, chains);
    route_list tours = tour_chains(scratch, router, robots, chains, options);
    for (route *trip = tours.items; is_ordered && trip < tours.items + tours.count; trip++)
        *trip = with_outline_at_best(scratch, router, robots, trip, &loops->outline,
                                     order == EDGES_FIRST);
    tours = routes_copy(memory, &tours);
    arena_close(scratch);
    return tours;
}
