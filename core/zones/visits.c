#include "core/zones/visits.h"

#include "core/coverage/idling.h"
#include "core/passes/remaining.h"
#include "core/zones/view.h"

/* The part of a plan's progress that its zones take. */
static const interval PROGRESS = {0.06, 0.95};

static visit *visit_to(const visit_list *visits, size_t zone) {
    for (size_t i = 0; i < visits->count; i++)
        if (visits->items[i].zone == zone) return &visits->items[i];
    return NULL;
}

static place place_after(const route *path) {
    pose at = pose_after(&path->corners, path->yaw);
    place own = open_place(at);
    own.yaw = at.heading;
    return own;
}

static pose pose_before(const corner *first) {
    leg_shape shape = shape_to(first + 1);
    return first_pose(&shape);
}

/* The visit before or after `own`, leaving out those that came to nothing. NULL stands for the
 * robot's start or its end. A robot that was given no start drives a loop, which has neither. */
static const visit *visit_beside(const zone_work *work, size_t robot, const visit *own, int step) {
    const visit_list *visits = &work->visits[robot];
    const berth *asked = &work->job->robots.items[robot];
    bool loops = !asked->has_start && asked->end_kind == END_AT_DOCK;
    for (ptrdiff_t i = own - visits->items + step, count = (ptrdiff_t)visits->count;; i += step) {
        const visit *other = &visits->items[(i + count) % count];
        if (other == own || (!loops && (i < 0 || i == count))) return NULL;
        if (!other->is_planned || other->path.corners.count > 1) return other;
    }
}

/* Where the way from a zone arrives in another, if they do not lie over each other. */
static bool find_door(const zone_work *work, const visit *from, const visit *to, const berth *robot,
                      place *door) {
    const roadmap *roads = work->job->roads;
    uint32_t node = work->zones.items[from->zone].gaps[to->zone].node;
    if (node == NO_NODE || roads->regions[node] != robot->region) return false;
    *door = (place){.at = roads->nodes.points[node]};
    return find_way_in(&work->job->way, NAN, door) && find_way_out(&work->job->way, NAN, door) &&
           !door->in.has_leg && !door->out.has_leg;
}

/* A way from or to a visit that is yet to be planned is dropped later. It is there so that the
 * sweep begins and ends where that way is short. Robots that share a zone need a start. */
static void set_start(const zone_work *work, const visit *before, const visit *own, bool is_alone,
                      berth *robot) {
    place start;
    if (before->is_planned) start = place_after(&before->path);
    bool is_known = before->is_planned || find_door(work, own, before, robot, &start);
    if (is_known) robot->start = start;
    robot->has_start = is_known || !is_alone;
}

static void set_end(const zone_work *work, const visit *own, const visit *after, berth *robot) {
    if (after->is_planned) robot->end = open_place(pose_before(after->path.corners.items));
    bool is_known = after->is_planned || find_door(work, own, after, robot, &robot->end);
    robot->end_kind = is_known ? END_AT_POINT : END_ANYWHERE;
}

/* As surveyed for the visits that are yet to be planned, and shared equally. */
static double other_work(const zone_work *work, size_t robot, const visit *own) {
    const visit_list *visits = &work->visits[robot];
    const fleet *robots = &work->job->robots;
    double seconds = 0;
    for (const visit *other = visits->items; other < visits->items + visits->count; other++) {
        if (other == own) continue;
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

/* Batteries are left out of it, as the trips are cut when all zones are planned. */
static berth berth_for(zone_work *work, size_t robot, size_t zone, bool is_alone) {
    const visit *own = visit_to(&work->visits[robot], zone);
    const visit *before = visit_beside(work, robot, own, -1);
    const visit *after = visit_beside(work, robot, own, 1);
    berth at_work = work->job->robots.items[robot];
    at_work.battery_time = at_work.battery_left = INFINITY;
    at_work.robot.max_speed = lesser(at_work.robot.max_speed, work->zones.items[zone].max_speed);
    if (!is_alone) at_work.other_work += other_work(work, robot, own);
    if (before) set_start(work, before, own, is_alone, &at_work);
    if (after) set_end(work, own, after, &at_work);
    /* Or it would come back to where this visit begins. */
    if (at_work.end_kind == END_AT_DOCK && at_work.has_start) at_work.end_kind = END_AT_POINT;
    return at_work;
}

static bool has_way_on(navigator *way, const route *path, size_t count) {
    corner_list part = path->corners;
    part.count = count;
    return pose_has_way(way, pose_after(&part, path->yaw), LEAVING);
}

/* Ends a path as soon after its last sweep as the robot can go on from. */
static void drop_way_on(navigator *way, route *path) {
    size_t whole = path->corners.count, count = whole;
    while (count > 1 && !leg_sweeps(path->corners.items[count - 1].kind)) count--;
    while (count > 1 && count < whole && !has_way_on(way, path, count)) count++;
    while (count > 1 && !has_way_on(way, path, count)) count--;
    path->corners.count = count > 1 ? count : 0;
}

/* Begins a path as shortly before its first sweep as the robot can get to. */
static void drop_way_there(navigator *way, route *path) {
    const corner *corners = path->corners.items;
    size_t count = path->corners.count, first = 0;
    while (first + 1 < count && !leg_sweeps(corners[first + 1].kind)) first++;
    while (first > 0 && first + 1 < count &&
           !pose_has_way(way, pose_before(corners + first), ARRIVING))
        first--;
    while (first + 1 < count && !pose_has_way(way, pose_before(corners + first), ARRIVING)) first++;
    path->yaw = NAN;
    path->corners.count = 0;
    for (size_t i = first; first + 1 < count && i < count; i++) PUSH(&path->corners, corners[i]);
}

static void keep_path(zone_work *work, const floor_model *floor, size_t robot, size_t zone,
                      const route *found) {
    const surveyed_zone *asked = &work->zones.items[zone];
    visit *own = visit_to(&work->visits[robot], zone);
    own->path = *found;
    own->path.robot = robot;
    own->path.corners = idle_outside_area(work->job->memory, floor, &found->corners);
    for (size_t i = 1; i < own->path.corners.count; i++) {
        corner *end = &own->path.corners.items[i];
        if (leg_sweeps(end->kind) && !end->reverse)
            end->zone = (zone_mark){(uint32_t)asked->index + 1, (float)asked->max_speed};
    }
    const visit *before = visit_beside(work, robot, own, -1);
    const visit *after = visit_beside(work, robot, own, 1);
    if (after && !after->is_planned) drop_way_on(&work->job->way, &own->path);
    if (before && !before->is_planned) drop_way_there(&work->job->way, &own->path);
}

static void keep_wings(partition_list *kept, const partition_list *wings) {
    for (size_t i = 0; i < wings->count; i++) {
        partition cut = wings->items[i];
        cut.grid.cells =
            arena_copy(kept->memory, cut.grid.cells, cut.grid.count, sizeof(grid_cell));
        cut.ranks.items = arena_copy(kept->memory, cut.ranks.items, cut.ranks.count, sizeof(rank));
        cut.rank_of_cell = NULL;
        PUSH(kept, cut);
    }
}

static solution sweep_zone(arena *memory, zone_work *work, zone_view *view, size_t zone,
                           fleet crew) {
    workspace *whole = work->job;
    if (!remaining_suits(&view->request)) view->request.earlier.remaining_count = 0;
    double seconds = zone_seconds(&work->zones.items[zone], &whole->floor->robot);
    workspace job = workspace_within(memory, whole, view->floor, &view->request);
    job.robots = crew;
    double share = seconds / work->seconds_in_all;
    job.share *= share;
    double span = PROGRESS.to - PROGRESS.from;
    double from = PROGRESS.from + span * work->seconds_planned / work->seconds_in_all;
    job.progress = progress_within(&whole->progress, (interval){from, from + span * share});
    solution found = work->plan_one(&job);
    progress_return(&whole->progress, &job.progress);
    work->seconds_planned += seconds;
    return found;
}

void plan_visits(zone_work *work, size_t zone) {
    arena *scratch = arena_open(work->job->memory);
    index_list robots = {.memory = scratch};
    RESERVE(&robots, work->job->robots.count + 1);
    for (uint32_t r = 0; r < work->job->robots.count; r++)
        if (visit_to(&work->visits[r], zone)) PUSH(&robots, r);
    fleet crew = {.memory = scratch};
    for (size_t i = 0; i < robots.count; i++)
        PUSH(&crew, berth_for(work, robots.items[i], zone, robots.count == 1));

    zone_view view = view_zone(scratch, work->job, work->zones.items[zone].index);
    solution found = sweep_zone(scratch, work, &view, zone, crew);
    for (size_t i = 0; i < found.routes.count; i++)
        keep_path(work, view.floor, robots.items[found.routes.items[i].robot], zone,
                  &found.routes.items[i]);
    for (size_t i = 0; i < robots.count; i++)
        visit_to(&work->visits[robots.items[i]], zone)->is_planned = true;
    keep_wings(&work->whole.wings, &found.wings);
    for (size_t i = 0; i < found.stripes.count; i++)
        PUSH(&work->whole.stripes, found.stripes.items[i]);
    work->whole.direction = found.direction;
    if (found.edge_passes > work->whole.edge_passes) work->whole.edge_passes = found.edge_passes;
    arena_close(scratch);
}
