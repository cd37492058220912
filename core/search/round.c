#include "core/search/round.h"

#include "core/search/moves.h"
#include "core/search/rebuild.h"
#include "core/search/timing.h"

enum { STRETCH_CORNERS = 100, FEWEST_TO_SHARE = 24 };
/* The chance that a later round tries to merge every short leg. Few are left by then. */
static const double MERGING = 0.2;
/* A robot's seconds are weighted by this power of its time over the busiest robot's. */
static const double BALANCING_POWER = 12, LEAST_TIME_PRICE = 0.3;

typedef struct {
    const route *route;
    size_t first, last; /* corners */
    double steps, spare_time;
    double time_price; /* of this robot's seconds, against those of the others */
    corner_list result;
    double gain;
} stretch_task;

typedef struct {
    const workspace *space;
    const coverage *swept;
    const round_settings *settings;
    const route_list *routes;
    LIST(stretch_task) tasks;
    generator random;
} round_work;

/* A stop beside a leg that stays would cost time on that leg, which no stretch counts. */
static bool may_spin_beside(const machine_traits *traits, const corner *neighbour) {
    return traits->free_spin > 0 && !(traits->rolling_room > 0 && leg_is_fixed(neighbour->kind) &&
                                      neighbour->kind != LEG_DOCK);
}

/* The corners at which the legs before and after a stretch end, or NULL. */
static void meet_neighbours(stretch *part, const corner *before, const corner *after,
                            const route *trip) {
    const machine *robot = &part->robot;
    part->facing_before = before ? shape_to(before).last_facing : direction_at(trip->yaw);
    part->facing_after = after ? shape_to(after).facing : direction_at(trip->end_yaw);
    part->heading_before = heading_of(part->facing_before);
    part->heading_after = heading_of(part->facing_after);
    if (before) part->speed_before = top_speed(robot, before->curvature, before->reverse);
    if (after) part->speed_after = top_speed(robot, after->curvature, after->reverse);
    /* The neighbouring stretch changes too, so neither could test a spin between them. */
    part->keeps_first_heading = before && !may_spin_beside(&part->floor->traits, before);
    part->keeps_last_heading = after && !may_spin_beside(&part->floor->traits, after);
}

static void take_legs(stretch *part, const corner *corners, size_t count) {
    stretch_set_corners(part, corners, count);
    stretch_resweep(part, corners, count);
    part->value = 0;
    round_corners(part, false);
    for (size_t i = 0; i < part->vertices.count; i++) part->vertices.items[i].fresh = false;
}

static segment_list legs_near(arena *memory, const round_work *all, const stretch_task *task,
                              box bounds) {
    segment_list near = {.memory = memory};
    for (const route *trip = all->routes->items; trip < all->routes->items + all->routes->count;
         trip++) {
        for (size_t i = 1; i < trip->corners.count; i++) {
            segment leg = {trip->corners.items[i - 1].at, trip->corners.items[i].at};
            if ((trip != task->route || i <= task->first || i > task->last) &&
                boxes_meet(box_with((box){leg.from, leg.from}, leg.to), bounds))
                PUSH(&near, leg);
        }
    }
    return near;
}

static stretch stretch_for(arena *memory, const round_work *all, size_t index) {
    const stretch_task *task = &all->tasks.items[index];
    const route *trip = task->route;
    const corner *corners = trip->corners.items;
    const floor_model *floor = all->settings->floor;
    bool at_start = task->first == 0, at_end = task->last + 1 == trip->corners.count;
    box bounds = empty_box();
    for (size_t i = task->first; i <= task->last; i++) bounds = box_with(bounds, corners[i].at);
    prices price = all->settings->price;
    stretch part = {.floor = floor,
                    .robot = all->space->robots.items[trip->robot].robot,
                    .penalties = &all->space->style->penalties,
                    .swept =
                        coverage_window(memory, all->swept, box_grown(bounds, 8 * floor->spacing)),
                    .price = {price.all / task->time_price, price.open / task->time_price},
                    .temperature = all->settings->temperature,
                    .random = {all->settings->seed + index * 0xD1B54A32D192ED03U},
                    .vertices.memory = memory,

                    .free_start = at_start && trip->free_start,
                    .free_end = at_end && trip->free_end,
                    .spare_time = task->spare_time,
                    .only_adds = all->settings->only_adds,
                    .history.memory = memory,
                    .memo = stamp_memo_create(memory),
                    .stamps.memory = memory,
                    .trial.memory = memory,
                    .replacement.memory = memory,
                    .legs_kept.memory = memory,
                    .new_legs.memory = memory,
                    .sides_near.memory = memory};

    if (part.penalties->crossing > 0)
        part.neighbours = legs_near(memory, all, task, box_grown(bounds, floor->spacing));
    const corner *before = !at_start       ? &corners[task->first]
                           : trip->is_loop ? &LAST(&trip->corners)
                                           : NULL;
    const corner *after = !at_end ? &corners[task->last + 1] : trip->is_loop ? &corners[1] : NULL;
    meet_neighbours(&part, before, after, trip);
    take_legs(&part, corners + task->first, task->last - task->first + 1);
    return part;
}

static void improve_stretch(arena *memory, void *argument, size_t index) {
    const round_work *all = argument;
    stretch_task *task = &all->tasks.items[index];
    if (task->steps == 0) return;
    arena *scratch = arena_open(memory);
    stretch part = stretch_for(scratch, all, index);
    double share = all->settings->rebuild_share, rebuilding = 0;
    rebuilder *rebuilds = share > 0 ? rebuilder_create(scratch, &part, &all->space->router) : NULL;
    if (all->settings->is_first || random_share(&part.random) < MERGING)
        merge_short_legs(&part, false);
    straighten_legs(&part, false);
    while (part.steps < task->steps) {
        check_cancelled(memory);
        double before = part.steps;
        if (rebuilding < share * part.steps) {
            try_rebuild(rebuilds);
            rebuilding += part.steps - before;
        } else {
            polish_sweep(&part, false);
            part.steps += STEPS_PER_MOVE;
            if (rebuilds) rebuilds->wander_before = NAN;
        }
    }
    close_hairlines(&part);
    task->gain = part.value;
    task->result.memory = memory;
    corners_of_vertices(part.vertices.items, part.vertices.count, &task->result);
    arena_close(scratch);
}

/* A route may dip into a gap with no pixel to spare, which is no place for a dock. */
static bool is_by_drivable_floor(const floor_model *floor, point at) {
    enum { DIRECTIONS = 8, PIXELS = 3 };
    for (int i = 0; i < DIRECTIONS; i++)
        if (region_holds(&floor->drivable, stepped(at, direction_at(2 * PI * i / DIRECTIONS),
                                                   PIXELS * floor->drivable.lattice.pixel)))
            return true;
    return false;
}

void start_loop_well(arena *memory, const floor_model *floor, route *trip) {
    const corner *corners = trip->corners.items;
    size_t best = 0, count = trip->corners.count - 1;
    double sharpest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        double turn = angle_between(terminal_after(&corners[i ? i : count]).heading,
                                    reversed_heading(terminal_before(&corners[i]).heading));
        if (corners[i + 1].curvature != 0) turn -= LEAST_TURN;
        if (turn > sharpest && !floor_by_wall(floor, corners[i].at)) turn -= PI;
        if (turn > sharpest && !is_by_drivable_floor(floor, corners[i].at)) turn -= PI;
        if (turn > sharpest) best = i;
        sharpest = greater(sharpest, turn);
    }
    turn_loop(memory, trip, best);
}

static bool stays(const corner *end) {
    return leg_is_fixed(end->kind) || (end->settled && end[-1].settled);
}

/* Cuts a run of legs into an even number of stretches, at other places in each round. */
static void add_stretches(round_work *all, const route *trip, size_t first, size_t last) {
    double legs = (double)(last - first);
    double corners = legs / (double)all->space->floor->traits.legs_per_corner;
    size_t count =
        corners < FEWEST_TO_SHARE ? 1 : 2 * (size_t)ceil(corners / (2.0 * STRETCH_CORNERS));
    /* A loop's start is rotated instead, which keeps its stretches even. */
    double shift = trip->is_loop ? 0 : 0.8 * (random_share(&all->random) - 0.5);
    for (size_t i = 1, from = first; i <= count; i++) {
        size_t to =
            i == count ? last : first + (size_t)(legs * ((double)i + shift) / (double)count);
        PUSH(&all->tasks, (stretch_task){.route = trip, .first = from, .last = to});
        from = to;
    }
}

static void cut_route(round_work *all, const route *trip, double time_price) {
    size_t first_task = all->tasks.count, count = trip->corners.count;
    for (size_t first = 0, last = 0; first + 1 < count; first = last + 1) {
        for (last = first; last + 1 < count && !stays(&trip->corners.items[last + 1]);) last++;
        if (last > first) add_stretches(all, trip, first, last);
    }
    double spare_time = route_spare_time(&all->space->robots, trip);
    for (size_t i = first_task; i < all->tasks.count; i++) {
        all->tasks.items[i].spare_time = spare_time / (double)(all->tasks.count - first_task);
        all->tasks.items[i].time_price = time_price;
    }
}

/* The busiest robot's seconds count for the most, so that work drifts to the others. */
static double *time_prices(arena *memory, const fleet *robots, const route_list *routes) {
    double *price = robot_times(memory, robots, routes), mean = 0, longest = NEGLIGIBLE;
    for (size_t i = 0; i < robots->count; i++) longest = greater(longest, price[i]);
    for (size_t i = 0; i < robots->count; i++)
        price[i] = greater(pow(price[i] / longest, BALANCING_POWER), LEAST_TIME_PRICE);
    for (size_t r = 0; r < routes->count; r++)
        mean += price[routes->items[r].robot] / (double)routes->count;
    for (size_t i = 0; i < robots->count; i++) price[i] /= mean;
    return price;
}

static void share_steps(round_work *all) {
    stretch_task *tasks = all->tasks.items;
    size_t legs = 0;
    for (size_t i = 0; i < all->tasks.count; i++) legs += tasks[i].last - tasks[i].first;
    for (size_t i = 0; i < all->tasks.count; i++)
        tasks[i].steps =
            all->settings->steps * (double)(tasks[i].last - tasks[i].first) / (double)legs;
}

/* Returns the first task that belongs to a later route. */
static size_t gather_route(arena *memory, const round_work *all, size_t next_task, route *trip) {
    route better = *trip;
    better.corners = (corner_list){.memory = memory};
    PUSH(&better.corners, trip->corners.items[0]);
    size_t done = 0;
    for (; next_task < all->tasks.count && all->tasks.items[next_task].route == trip; next_task++) {
        const stretch_task *task = &all->tasks.items[next_task];
        if (task->result.count == 0) continue;
        append_legs(&better.corners, trip->corners.items, done, task->first);
        LAST(&better.corners).at = task->result.items[0].at;
        append_legs(&better.corners, task->result.items, 0, task->result.count - 1);
        LAST(&better.corners).settled = trip->corners.items[task->last].settled;
        done = task->last;
    }
    append_legs(&better.corners, trip->corners.items, done, trip->corners.count - 1);
    if (route_spare_time(&all->space->robots, &better) < 0) return next_task;
    trip->corners.count = 0;
    for (size_t i = 0; i < better.corners.count; i++) PUSH(&trip->corners, better.corners.items[i]);
    return next_task;
}

double improve_once(arena *memory, const workspace *space, const coverage *swept,
                    const round_settings *settings, route_list *routes) {
    arena *scratch = arena_open(memory);
    round_work all = {space, swept, settings, routes, {.memory = scratch}, {~settings->seed}};
    const double *time_price = time_prices(scratch, &space->robots, routes);
    for (route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        if (trip->is_loop && trip->corners.count > 2)
            turn_loop(scratch, trip, random_below(&all.random, trip->corners.count - 1));
        cut_route(&all, trip, time_price[trip->robot]);
    }
    share_steps(&all);
    run_tasks(scratch, improve_stretch, &all, all.tasks.count);
    size_t next_task = 0;
    for (route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        next_task = gather_route(scratch, &all, next_task, trip);
        if (trip->is_loop && trip->corners.count > 2) start_loop_well(scratch, space->floor, trip);
    }
    double gain = 0;
    for (size_t i = 0; i < all.tasks.count; i++) gain += all.tasks.items[i].gain;
    arena_close(scratch);
    return gain;
}
