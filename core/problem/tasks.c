#include "core/problem/tasks.h"

#include "core/floor/areas.h"
#include "core/floor/build.h"
#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/selection.h"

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
    if (area->has_edge_passes && task.sweep.edge_passes == 0 && !task.sweep.has_no_edges)
        task.sweep.edge_passes = area->edge_passes;
    return task;
}

static bool may_lie_in_pieces(arena *memory, const plan_request *request) {
    return request->drive_only.ring_count > 0 || request->drives_outside ||
           shape_polygons(memory, request->area).count > 1;
}

/* The pieces of the work that only the map's paths, or ground that is not to be swept, join. */
static map_stripes *separate_pieces(arena *memory, const floor_model *floor, size_t *count) {
    enum { SPARE_PIXELS = 3, LEAST_TOOLS = 4 /* squared, of a piece */ };
    region wanted = region_union(memory, &floor->target, &floor->unreachable);
    region_parts parts = region_split(memory, &wanted, true);
    const double *pixels = parts_overlap(memory, &wanted, parts, &floor->target);
    map_stripes *pieces = NEW(memory, map_stripes, parts.count);
    bool *kept = NEW(memory, bool, parts.count);
    double pixel = wanted.lattice.pixel;
    for (size_t i = 0; i < parts.count && parts.count > 1; i++) {
        if (pixels[i] * pixel * pixel < LEAST_TOOLS * pow(floor->robot.tool.width, 2)) continue;
        arena *scratch = arena_open(memory);
        kept[i] = true;
        region piece = region_of_parts(scratch, &wanted, parts, kept);
        kept[i] = false;
        piece = region_outset(scratch, &piece, SPARE_PIXELS);
        pieces[(*count)++].area =
            shape_simplified(memory, region_outline(scratch, &piece, floor->frame), 1.5 * pixel);
        arena_close(scratch);
    }
    return pieces;
}

/* Adds a task for each work area in `task`, so that each is finished before the next is begun. */
static void add_by_work_areas(const plan_problem *problem, sweep_task task,
                              const map_stripes *areas, size_t count, task_list *tasks) {
    arena *scratch = arena_open(tasks->memory);
    const floor_model *floor = floor_of_task(scratch, problem, &task, &(resumed_work){0}).floor;
    /* A zone that is drawn by hand takes in a sliver of the area next to it. */
    double sliver =
        lesser(pow(floor->robot.tool.width, 2), region_area(&floor->target) / (double)(count + 1));
    size_t first = tasks->count;
    for (size_t i = 0; i < count; i++) {
        arena *trial = arena_open(scratch);
        region shared = within_area(trial, floor, areas[i].area, &floor->target);
        if (region_area(&shared) > sliver) PUSH(tasks, in_work_area(task, &areas[i]));
        arena_close(trial);
    }
    arena_close(scratch);
    if (tasks->count == first) PUSH(tasks, task);
    if (tasks->count == first + 1) LAST(tasks).work_area = NULL;
}

task_list list_tasks(arena *memory, const plan_problem *problem) {
    const plan_request *request = problem->request;
    task_list tasks = {.memory = memory};
    bool is_refined = request->method == METHOD_REFINED;
    size_t piece_count = 0;
    const map_stripes *pieces = is_refined && may_lie_in_pieces(memory, request)
                                    ? separate_pieces(memory, problem->floor, &piece_count)
                                    : NULL;
    for (size_t i = 0; i < request->zone_count || i == 0; i++) {
        sweep_task task =
            request->zone_count ? zone_task(request, i) : (sweep_task){.sweep = request->sweep};
        if (is_refined && request->stripes_count > 0 && task.sweep.pattern == PATTERN_STRIPES)
            add_by_work_areas(problem, task, request->stripes, request->stripes_count, &tasks);
        else if (piece_count > 1)
            add_by_work_areas(problem, task, pieces, piece_count, &tasks);
        else
            PUSH(&tasks, task);
    }
    return tasks;
}
