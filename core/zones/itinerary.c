#include "core/zones/itinerary.h"

#include "core/fleet/split.h"
#include "core/zones/assignment.h"

/* The part of a plan's progress that its zones take. */
static const interval PROGRESS = {0.06, 0.95};

/* A task with this share of the work keeps every thread busy by itself. */
static const double LARGE_SHARE = 0.2;
/* Progress is reported between waves. */
enum { MOST_IN_A_WAVE = 64 };

/* One robot at one task. */
typedef struct {
    size_t zone; /* in the survey */
    bool is_planned, is_in_wave, is_shared;
    /* With the transit there, and after a robot's last visit the one home. It has no corners if
     * there is nothing to drive. */
    route path;
} visit;

typedef LIST(visit) visit_list;

typedef struct {
    arena *memory;
    const plan_problem *problem;
    progress_meter *progress;
    pose_router router;
    fleet robots;
    zone_survey zones;
    visit_list *visits; /* of each robot, in order */
    index_list order;   /* in which the surveyed tasks are planned */
    layout *layout;
    double share_planned, seconds_in_all; /* of the tasks' work, as surveyed */
    solution (*sweep)(workspace *space);
} itinerary;

/* One task while it is planned, perhaps on a thread of its own. */
typedef struct {
    size_t zone;
    index_list crew;
    fleet robots;
    double share; /* of all the work */
    solution found;
    plan_notes *notes;
} errand;

typedef struct {
    itinerary *work;
    LIST(errand) errands;
} wave;

static double share_of(const itinerary *work, size_t zone) {
    return zone_seconds(&work->zones.items[zone], &work->problem->floor->robot) /
           work->seconds_in_all;
}

static visit *visit_to(const visit_list *visits, size_t zone) {
    for (size_t i = 0; i < visits->count; i++)
        if (visits->items[i].zone == zone) return &visits->items[i];
    return NULL;
}

static place place_after(const route *path) {
    pose at = pose_after(&path->corners, path->yaw);
    place spot = open_place(at);
    spot.yaw = at.heading;
    return spot;
}

static pose pose_before(const corner *first) {
    leg_shape shape = shape_to(first + 1);
    return first_pose(&shape);
}

/* The visit before or after `current`, leaving out those that came to nothing. NULL stands for the
 * robot's start or its end. A robot that was given no start drives a loop, which has neither. */
static const visit *visit_beside(const itinerary *work, size_t robot, const visit *current,
                                 int step) {
    const visit_list *visits = &work->visits[robot];
    const robot_state *asked = &work->robots.items[robot];
    bool loops = !asked->has_start && asked->end_kind == END_AT_DOCK;
    for (ptrdiff_t i = current - visits->items + step, count = (ptrdiff_t)visits->count;;
         i += step) {
        const visit *other = &visits->items[(i + count) % count];
        if (other == current || (!loops && (i < 0 || i == count))) return NULL;
        if (!other->is_planned || other->path.corners.count > 1) return other;
    }
}

/* Where the path from a zone arrives in another, if they do not lie over each other. */
static bool find_door(itinerary *work, const visit *from, const visit *to, const robot_state *robot,
                      place *door) {
    const roadmap *roads = work->router.roads;
    uint32_t node = work->zones.items[from->zone].gaps[to->zone].node;
    if (node == NO_NODE || roads->regions[node] != robot->region) return false;
    *door = (place){.at = roads->nodes.points[node]};
    return find_entry(&work->router, NAN, door) && find_exit(&work->router, NAN, door) &&
           !door->in.has_leg && !door->out.has_leg;
}

/* A transit from or to a visit that is yet to be planned is dropped later. It only makes the sweep
 * begin and end where that transit is short. Robots that share a zone need a start. */
static void set_start(itinerary *work, const visit *before, const visit *current, bool is_alone,
                      robot_state *robot) {
    place start;
    if (before->is_planned) start = place_after(&before->path);
    bool is_known = before->is_planned || find_door(work, current, before, robot, &start);
    if (is_known) robot->start = start;
    robot->has_start = is_known || !is_alone;
}

static void set_end(itinerary *work, const visit *current, const visit *after, robot_state *robot) {
    if (after->is_planned) robot->end = open_place(pose_before(after->path.corners.items));
    robot->goes_on = after->is_planned;
    bool is_known = after->is_planned || find_door(work, current, after, robot, &robot->end);
    robot->end_kind = is_known ? END_AT_POINT : END_ANYWHERE;
}

/* As surveyed for the visits that are yet to be planned, and shared equally. */
static double other_work(const itinerary *work, size_t robot, const visit *current) {
    const visit_list *visits = &work->visits[robot];
    const fleet *robots = &work->robots;
    double seconds = 0;
    for (const visit *other = visits->items; other < visits->items + visits->count; other++) {
        if (other == current) continue;
        double crew = 0;
        for (size_t r = 0; !other->is_planned && r < robots->count; r++)
            crew += visit_to(&work->visits[r], other->zone) != NULL;
        seconds +=
            other->is_planned
                ? route_time(robots, &other->path)
                : zone_seconds(&work->zones.items[other->zone], &robots->items[robot].robot) / crew;
    }
    return seconds;
}

/* Batteries and tanks are left out of it, as the trips are cut when all zones are planned. */
static robot_state state_for_visit(itinerary *work, size_t robot, size_t zone, bool is_alone) {
    const visit *current = visit_to(&work->visits[robot], zone);
    const visit *before = visit_beside(work, robot, current, -1);
    const visit *after = visit_beside(work, robot, current, 1);
    robot_state at_work = work->robots.items[robot];
    at_work.battery_time = at_work.battery_left = at_work.tank = at_work.tank_left = INFINITY;
    if (is_alone) at_work.charging = 0;
    at_work.robot.max_speed =
        lesser(at_work.robot.max_speed, work->zones.items[zone].task->sweep.max_speed);
    if (!is_alone) at_work.other_work += other_work(work, robot, current);
    if (before) set_start(work, before, current, is_alone, &at_work);
    if (after) set_end(work, current, after, &at_work);
    /* Or it would come back to where this visit begins. */
    if (at_work.end_kind == END_AT_DOCK &&
        (at_work.has_start || work->robots.items[robot].has_start))
        at_work.end_kind = END_AT_POINT;
    return at_work;
}

static bool can_go_on(pose_router *router, const route *path, size_t count) {
    corner_list part = path->corners;
    part.count = count;
    return pose_is_routable(router, pose_after(&part, path->yaw), LEAVING);
}

/* Ends a path as soon after its last sweep as the robot can go on from. */
static void drop_departure(pose_router *router, route *path) {
    size_t whole = path->corners.count, count = whole;
    while (count > 1 && !leg_sweeps(path->corners.items[count - 1].kind)) count--;
    while (count > 1 && count < whole && !can_go_on(router, path, count)) count++;
    while (count > 1 && !can_go_on(router, path, count)) count--;
    path->corners.count = count > 1 ? count : 0;
}

/* Begins a path as shortly before its first sweep as the robot can get to. */
static void drop_approach(pose_router *router, route *path) {
    const corner *corners = path->corners.items;
    size_t count = path->corners.count, first = 0;
    while (first + 1 < count && !leg_sweeps(corners[first + 1].kind)) first++;
    while (first > 0 && first + 1 < count &&
           !pose_is_routable(router, pose_before(corners + first), ARRIVING))
        first--;
    while (first + 1 < count && !pose_is_routable(router, pose_before(corners + first), ARRIVING))
        first++;
    path->yaw = NAN;
    path->corners.count = 0;
    for (size_t i = first; first + 1 < count && i < count; i++) PUSH(&path->corners, corners[i]);
}

static void keep_path(itinerary *work, size_t robot, size_t zone, const route *found) {
    const sweep_task *task = work->zones.items[zone].task;
    visit *current = visit_to(&work->visits[robot], zone);
    current->path = route_copy(work->memory, found);
    current->path.robot = robot;

    for (size_t i = 1; i < current->path.corners.count; i++) {
        corner *end = &current->path.corners.items[i];
        if (leg_sweeps(end->kind) && !end->reverse && task->zone) end->zone = (uint32_t)task->zone;
    }
    const visit *before = visit_beside(work, robot, current, -1);
    const visit *after = visit_beside(work, robot, current, 1);
    if (after && !after->is_planned) drop_departure(&work->router, &current->path);
    if (before && !before->is_planned) drop_approach(&work->router, &current->path);
}

static errand errand_for(arena *memory, itinerary *work, size_t zone) {
    errand next = {zone, {.memory = memory}, {.memory = memory}, .share = share_of(work, zone)};
    RESERVE(&next.crew, 1);
    for (uint32_t r = 0; r < work->robots.count; r++)
        if (visit_to(&work->visits[r], zone)) PUSH(&next.crew, r);
    for (size_t i = 0; i < next.crew.count; i++)
        PUSH(&next.robots, state_for_visit(work, next.crew.items[i], zone, next.crew.count == 1));
    return next;
}

/* What it finds is copied to `memory`, as a workspace is large. */
static void run_errand(arena *memory, const itinerary *work, errand *current,
                       progress_meter *progress) {
    arena *scratch = arena_open(memory);
    workspace space = workspace_open(scratch, work->problem, work->zones.items[current->zone].task,
                                     current->robots, *progress);
    space.share = current->share;
    solution found = work->sweep(&space);
    layout *laid = layout_create(memory, found.layout->direction, 0);
    layout_add_part(laid, found.layout);
    current->found =
        (solution){routes_copy(memory, &found.routes), laid, found.out_of_range, false};
    space.progress.memory = progress->memory;
    *progress = space.progress;
    arena_close(scratch);
}

static void finish_errand(itinerary *work, const errand *done) {
    const route_list *paths = &done->found.routes;
    for (const route *path = paths->items; path < paths->items + paths->count; path++)
        keep_path(work, done->crew.items[path->robot], done->zone, path);
    for (size_t i = 0; i < done->crew.count; i++)
        visit_to(&work->visits[done->crew.items[i]], done->zone)->is_planned = true;
    layout_add_part(work->layout, done->found.layout);
    work->share_planned += done->share;
}

static double progress_at(double share) {
    return PROGRESS.from + (PROGRESS.to - PROGRESS.from) * share;
}

static void plan_alone(itinerary *work, size_t zone) {
    arena *scratch = arena_open(work->memory);
    errand next = errand_for(scratch, work, zone);
    progress_meter part =
        progress_within(work->progress, (interval){progress_at(work->share_planned),
                                                   progress_at(work->share_planned + next.share)});
    run_errand(scratch, work, &next, &part);
    progress_return(work->progress, &part);
    finish_errand(work, &next);
    arena_close(scratch);
}

static void run_errand_of_wave(arena *memory, void *argument, size_t index) {
    wave *all = argument;
    errand *current = &all->errands.items[index];
    current->notes = NEW(memory, plan_notes, 1);
    run_errand(memory, all->work, current,
               &(progress_meter){.memory = memory, .notes = current->notes});
}

/* A visit begins and ends where its neighbours do, so no two of those are planned at once. */
static bool joins_wave(const itinerary *work, size_t robot, const visit *current) {
    const visit *before = visit_beside(work, robot, current, -1),
                *after = visit_beside(work, robot, current, 1);
    return !current->is_planned && !current->is_shared &&
           share_of(work, current->zone) < LARGE_SHARE && !(before && before->is_in_wave) &&
           !(after && after->is_in_wave);
}

/* Plans small tasks side by side, and returns whether there were any. */
static bool plan_wave(itinerary *work) {
    arena *scratch = arena_open(work->memory);
    wave all = {work, {.memory = scratch}};
    for (size_t r = 0; r < work->robots.count; r++) {
        for (visit *next = work->visits[r].items;
             next < work->visits[r].items + work->visits[r].count; next++) {
            if (all.errands.count == MOST_IN_A_WAVE || !joins_wave(work, r, next)) continue;
            next->is_in_wave = true;
            PUSH(&all.errands, errand_for(scratch, work, next->zone));
        }
    }
    size_t count = all.errands.count;
    if (count > 0) begin_stage(work->progress, "improve", progress_at(work->share_planned));
    run_tasks(scratch, run_errand_of_wave, &all, count);
    for (const errand *done = all.errands.items; done < all.errands.items + count; done++) {
        finish_errand(work, done);
        visit_to(&work->visits[done->crew.items[0]], done->zone)->is_in_wave = false;
        add_warnings(work->progress->notes, done->notes);
    }
    arena_close(scratch);
    return count > 0;
}

static bool is_planned(const itinerary *work, size_t zone) {
    for (size_t r = 0; r < work->robots.count; r++) {
        const visit *found = visit_to(&work->visits[r], zone);
        if (found) return found->is_planned;
    }
    return false;
}

/* Docks are chosen from a tour, and there is none yet, so the tasks' nodes stand in for it. */
static fleet fleet_with_docks(itinerary *work) {
    const point_index *nodes = &work->router.roads->nodes;
    route all = route_create(work->memory);
    for (size_t z = 0; z < work->zones.count; z++)
        for (size_t i = 0; i < work->zones.items[z].nodes.count; i++)
            PUSH(&all.corners, (corner){.at = nodes->points[work->zones.items[z].nodes.items[i]]});
    for (size_t node = 0; work->zones.count == 0 && node < nodes->count; node++)
        PUSH(&all.corners, (corner){.at = nodes->points[node]});
    route_list tours = {.memory = work->memory};
    for (all.robot = 0; all.robot < work->robots.count; all.robot++) PUSH(&tours, all);
    return fleet_with_starts(work->memory, &work->router, &work->robots, &tours);
}

/* Tasks that robots share are planned last, so that they can make up for what else each does. */
static void list_visits(itinerary *work, const index_list *assigned) {
    size_t *crews = NEW(work->memory, size_t, work->zones.count);
    work->visits = NEW(work->memory, visit_list, work->robots.count);
    for (size_t r = 0; r < work->robots.count; r++) {
        work->visits[r].memory = work->memory;
        for (size_t i = 0; i < assigned[r].count; i++) {
            PUSH(&work->visits[r], (visit){.zone = assigned[r].items[i]});
            crews[assigned[r].items[i]]++;
        }
    }
    for (size_t r = 0; r < work->robots.count; r++) {
        for (visit *next = work->visits[r].items; next < work->visits[r].items + assigned[r].count;
             next++) {
            next->is_shared = crews[next->zone] > 1;
            if (!next->is_shared) PUSH(&work->order, (uint32_t)next->zone);
        }
    }
    for (uint32_t zone = 0; zone < work->zones.count; zone++)
        if (crews[zone] > 1) PUSH(&work->order, zone);
}

static itinerary *plan_itinerary(arena *memory, const plan_problem *problem, const task_list *tasks,
                                 progress_meter *progress) {
    begin_stage(progress, "zones", 0.056);
    itinerary *work = NEW(memory, itinerary, 1);
    *work = (itinerary){memory,
                        problem,
                        progress,
                        router_for(memory, problem->roads, problem->style),
                        problem->robots,
                        survey_zones(memory, problem, tasks),
                        .order.memory = memory,

                        .layout = layout_create(memory, (point){1, 0}, 0)};
    if (work_is_split(&work->robots)) work->robots = fleet_with_docks(work);
    measure_gaps(memory, &work->router, &work->robots, &work->zones);
    list_visits(work, assign_zones(memory, problem, &work->robots, &work->zones));
    for (size_t z = 0; z < work->zones.count; z++)
        work->seconds_in_all += zone_seconds(&work->zones.items[z], &problem->floor->robot);
    return work;
}

static solution join_visits(itinerary *work) {
    enum { TRIES = 5 }; /* of where to end each trip */
    route_list paths = {.memory = work->memory};
    for (size_t r = 0; r < work->robots.count; r++)
        for (size_t i = 0; i < work->visits[r].count; i++)
            if (work->visits[r].items[i].path.corners.count > 1)
                PUSH(&paths, work->visits[r].items[i].path);
    if (work_is_split(&work->robots)) {
        begin_stage(work->progress, "share", 0.95);
        work_split trips =
            split_tours(work->memory, &work->router, &work->robots, &paths,
                        (split_options){TRIES, .keep_order = true, .keep_robots = true});
        return (solution){trips.routes, work->layout, trips.left_over > 0, false};
    }
    chain_set none = chains_create(work->memory);
    if (paths.count == 0)
        paths = tour_chains(work->memory, &work->router, &work->robots, &none, (tour_options){0});
    /* Each of one robot's paths begins where the last one ends. */
    for (const route *next = paths.items + 1; next < paths.items + paths.count; next++)
        append_legs(&paths.items->corners, next->corners.items, 0, next->corners.count - 1);
    paths.count = 1;
    return (solution){paths, work->layout, false, false};
}

solution follow_itinerary(arena *memory, const plan_problem *problem, const task_list *tasks,
                          progress_meter *progress, solution (*sweep)(workspace *space)) {
    itinerary *work = plan_itinerary(memory, problem, tasks, progress);
    work->sweep = sweep;
    while (plan_wave(work)) continue;
    for (size_t i = 0; i < work->order.count; i++)
        if (!is_planned(work, work->order.items[i])) plan_alone(work, work->order.items[i]);
    return join_visits(work);
}
