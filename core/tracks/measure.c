#include "core/tracks/measure.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/report/report.h"

static double seconds_in(const floor_model *floor, const driven_work *work, size_t zone) {
    enum { SAMPLES = 8 }; /* along a leg, which may run on into the next room */
    double seconds = 0;
    for (size_t i = 0; i < work->swept.count; i++) {
        const swept_leg *leg = &work->swept.items[i];
        if (leg->zone == zone + 1) seconds += work->seconds.items[i];
        for (int k = 0; leg->zone == 0 && k < SAMPLES; k++) {
            point at = into_axes(floor->frame, between(leg->from, leg->to, (k + 0.5) / SAMPLES));
            if (region_holds(&floor->area, at)) seconds += work->seconds.items[i] / SAMPLES;
        }
    }
    return seconds;
}

/* The polygons that no robot is in are not on the floor's lattice. */
static double far_area_in(arena *memory, const floor_model *floor, oarp_shape zone) {
    enum { PIXELS_ACROSS = 2048 }; /* which measures a room to a few parts in a thousand */
    box bounds = shape_bounds(zone, SAME_AXES);
    if (!boxes_meet(bounds, shape_bounds(floor->far_polygons, SAME_AXES))) return 0;
    point size = minus(bounds.high, bounds.low);
    lattice pixels = {greater(size.x, size.y) / PIXELS_ACROSS, PIXELS_ACROSS, PIXELS_ACROSS};
    axes frame = {bounds.low, {1, 0}};
    region far = region_of_shape(memory, pixels, floor->far_polygons, frame);
    region inside = region_of_shape(memory, pixels, zone, frame);
    region both = region_intersection(memory, &far, &inside);
    return region_area(&both);
}

static swept_figures measure_zone(arena *memory, const plan_problem *problem,
                                  const driven_work *work, const resumed_work *done, size_t zone) {
    arena *scratch = arena_open(memory);
    sweep_task task = zone_task(problem->request, zone);
    task_floor part = floor_of_task(scratch, problem, &task, done);
    double target = region_area(&part.floor->target);
    double beyond = region_area(&part.floor->unreachable) +
                    far_area_in(scratch, problem->floor, problem->request->zones[zone].area);
    swept_figures figures = {.unreachable_area = target + beyond};
    if (!part.is_off_floor)
        figures = (swept_figures){1 - still_missed(scratch, problem, &part).all, target, beyond,
                                  seconds_in(part.floor, work, zone)};
    arena_close(scratch);
    return figures;
}

measured_work measure_work(arena *memory, const oarp_floor *map, const plan_request *request,
                           const driven_work *work) {
    arena *scratch = arena_open(memory);
    plan_problem problem = state_floor(scratch, map, request, NEW(scratch, plan_notes, 1));
    const floor_model *floor = problem.floor;
    resumed_work done = without_assumed(scratch, work->swept.items, work->swept.count);
    double beyond = region_area(&floor->unreachable) + enclosed_area(floor->far_polygons);
    measured_work found = {
        {1 - still_missed(scratch, &problem, &(task_floor){floor, .earlier = done}).all,
         region_area(&floor->target), beyond, 0},
        NEW(memory, swept_figures, request->zone_count),
        shape_missed(memory, floor, done.swept, done.swept_count)};
    for (size_t zone = 0; zone < request->zone_count; zone++)
        found.zones[zone] = measure_zone(scratch, &problem, work, &done, zone);
    arena_close(scratch);
    return found;
}
