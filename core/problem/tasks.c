#include "core/problem/tasks.h"

#include "core/floor/areas.h"
#include "core/floor/build.h"

/* A tool reaches a little way through a door that is too narrow. The room behind counts as
 * reachable only if more is reached than this many tools squared, or this share of the zone. */
static const double GLIMPSE_TOOLS = 1, GLIMPSE_SHARE = 0.1;

static bool is_off_floor(const floor_model *floor) {
    double tool = floor->robot.tool.width;
    return region_area(&floor->target) <=
           lesser(GLIMPSE_TOOLS * tool * tool, GLIMPSE_SHARE * region_area(&floor->unreachable));
}

/* What was swept for another zone does not count, as floor that two share is swept in both. */
static void keep_swept(arena *memory, const resumed_work *all, size_t zone, task_floor *part) {
    LIST(swept_leg) kept = {.memory = memory};
    for (const swept_leg *leg = all->swept; leg < all->swept + all->swept_count; leg++) {
        if (leg->zone == 0 || leg->zone == zone || zone == 0) PUSH(&kept, *leg);
        part->is_begun |= zone > 0 && leg->zone == zone;
    }
    part->earlier.swept = kept.items;
    part->earlier.swept_count = kept.count;
}

/* Of each remaining route, the part from the zone's first leg to its last. */
static void keep_remaining(arena *memory, const resumed_work *all, size_t zone, task_floor *part) {
    LIST(oarp_route) kept = {.memory = memory};
    for (size_t r = 0; r < all->remaining_count && zone > 0; r++) {
        const oarp_route *rest = &all->remaining[r];
        size_t first = 0, last = 0;
        for (size_t i = 1; i < rest->waypoint_count; i++) {
            if (rest->waypoints[i].zone != zone) continue;
            if (last == 0) first = i - 1;
            last = i;
        }
        if (last > 0)
            PUSH(&kept, (oarp_route){.waypoints = rest->waypoints + first,
                                     .waypoint_count = last - first + 1});
    }
    part->earlier.remaining = kept.items;
    part->earlier.remaining_count = kept.count;
}

task_floor floor_of_task(arena *memory, const plan_problem *problem, const sweep_task *task,
                         const resumed_work *earlier) {
    const plan_request *request = problem->request;
    task_floor part = {problem->floor, .earlier = *earlier};
    if (is_whole_floor(task)) return part;
    if (task->zone)
        part.floor = floor_model_within(memory, part.floor, request->zones[task->zone - 1].area,
                                        &task->sweep, request->method);
    if (task->work_area)
        part.floor =
            floor_model_within(memory, part.floor, *task->work_area, &task->sweep, request->method);
    part.is_off_floor = is_off_floor(part.floor);
    keep_swept(memory, earlier, task->zone, &part);
    keep_remaining(memory, earlier, task->zone, &part);
    return part;
}

resumed_work without_assumed(arena *memory, const swept_leg *legs, size_t count) {
    LIST(swept_leg) real = {.memory = memory};
    for (size_t i = 0; i < count; i++)
        if (!legs[i].is_assumed) PUSH(&real, legs[i]);
    return (resumed_work){real.items, .swept_count = real.count};
}

shares still_missed(arena *memory, const plan_problem *problem, const task_floor *part) {
    coverage audit = audit_create(memory, part->floor, problem->samples, &part->earlier);
    return missed_shares(&audit);
}

/* The map's settings hold only where the request has none. */
static sweep_task in_work_area(sweep_task task, const map_stripes *area) {
    task.work_area = &area->area;
    if (area->has_angle && !task.sweep.has_sweep_angle && !task.sweep.has_guide_line) {
        task.sweep.has_sweep_angle = true;
        task.sweep.sweep_angle = area->angle;
    }
    if (area->has_edge_passes && task.sweep.edge_passes == 0)
        task.sweep.edge_passes = area->edge_passes;
    return task;
}

static bool same_stripes(const sweep_settings *a, const sweep_settings *b) {
    return a->has_sweep_angle == b->has_sweep_angle && a->edge_passes == b->edge_passes &&
           fabs(remainder(a->sweep_angle - b->sweep_angle, PI)) <= NEGLIGIBLE;
}

/* Adds a task for each of the map's work areas in `task`, or `task` itself if they all agree. */
static void add_by_work_areas(const plan_problem *problem, sweep_task task, task_list *tasks) {
    const plan_request *request = problem->request;
    arena *scratch = arena_open(tasks->memory);
    const floor_model *floor = floor_of_task(scratch, problem, &task, &(resumed_work){0}).floor;
    /* A zone that is drawn by hand takes in a sliver of the area next to it. */
    double sliver = lesser(pow(floor->robot.tool.width, 2),
                           region_area(&floor->target) / (double)(request->stripes_count + 1));
    size_t first = tasks->count;
    bool all_agree = true;
    for (size_t i = 0; i < request->stripes_count; i++) {
        arena *trial = arena_open(scratch);
        region shared = within_area(trial, floor, request->stripes[i].area, &floor->target);
        if (region_area(&shared) > sliver) {
            PUSH(tasks, in_work_area(task, &request->stripes[i]));
            all_agree &= same_stripes(&LAST(tasks).sweep, &tasks->items[first].sweep);
        }
        arena_close(trial);
    }
    arena_close(scratch);
    if (!all_agree) return;
    if (tasks->count > first) task.sweep = tasks->items[first].sweep;
    tasks->count = first;
    PUSH(tasks, task);
}

task_list list_tasks(arena *memory, const plan_problem *problem) {
    const plan_request *request = problem->request;
    task_list tasks = {.memory = memory};
    for (size_t i = 0; i < request->zone_count || i == 0; i++) {
        sweep_task task =
            request->zone_count ? zone_task(request, i) : (sweep_task){.sweep = request->sweep};
        if (request->stripes_count > 0 && task.sweep.pattern == PATTERN_STRIPES &&
            request->method == METHOD_REFINED)
            add_by_work_areas(problem, task, &tasks);
        else
            PUSH(&tasks, task);
    }
    return tasks;
}
