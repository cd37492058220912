#include "core/report/report.h"

#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/report/parts.h"

/* Missed and unreachable floor are drawn on pixels no finer than this, and with no more runs. */
enum {
    PIXELS_PER_TOOL = 16,
    PIXELS_PER_WIDTH = 64,
    SPECK_PIXELS = 4,
    SPECKS_PER_FLOOR = 10000,
    MOST_RUNS_DRAWN = 100000
};

static oarp_timing *copy_timings(arena *output, const oarp_timing *timings, size_t count) {
    oarp_timing *copies = arena_copy(output, timings, count, sizeof *timings);
    for (oarp_timing *next = copies; next < copies + count; next++)
        if (next->after)
            next->after = arena_copy(output, next->after, next->after_count, sizeof *next->after);
    return copies;
}

static void report_routes(arena *output, const printed_routes *printed, size_t robot_count,
                          oarp_plan *plan) {
    oarp_route *routes = arena_copy(output, printed->routes, printed->route_count, sizeof *routes);
    oarp_timing **timings = NEW(output, oarp_timing *, printed->route_count);
    oarp_summary *summary = &plan->summary;
    double robot_time = 0;
    for (size_t r = 0; r < printed->route_count; r++) {
        oarp_route *trip = &routes[r];
        trip->waypoints =
            arena_copy(output, trip->waypoints, trip->waypoint_count, sizeof(oarp_leg));
        timings[r] = copy_timings(output, printed->timings[r], trip->waypoint_count);
        robot_time = (trip->trip > 0 ? robot_time : 0) + trip->duration;
        summary->longest = greater(summary->longest, robot_time);
        summary->duration += trip->duration;
        summary->length += trip->length;
        summary->turns += trip->turns;
    }
    plan->routes = routes;
    plan->route_count = printed->route_count;
    plan->timings = timings;
    plan->shifts = arena_copy(output, printed->shifts, robot_count, sizeof(oarp_shift));
    plan->robot_count = robot_count;
    plan->finish = printed->finish;
}

/* The printed cover legs, then those of earlier plans. */
static swept_list swept_legs(arena *memory, const plan_problem *problem, const oarp_plan *plan) {
    resumed_work earlier = without_assumed(memory, problem->request->earlier.swept,
                                           problem->request->earlier.swept_count);
    swept_list legs = {.memory = memory};
    for (const oarp_route *trip = plan->routes; trip < plan->routes + plan->route_count; trip++)
        for (const oarp_leg *end = trip->waypoints + 1;
             end < trip->waypoints + trip->waypoint_count; end++)
            if (end->action == OARP_COVER)
                PUSH(&legs, leg_swept_to(end, problem->floor->robot.tool));
    for (size_t i = 0; i < earlier.swept_count; i++) PUSH(&legs, earlier.swept[i]);
    return legs;
}

/* A narrow floor needs finer pixels, or a strip along its walls would be drawn far too wide. */
static region for_drawing(arena *memory, const floor_model *floor, const region *set) {
    double perimeter = shape_perimeter(floor->target_outline) + NEGLIGIBLE;
    double pixel = lesser(floor->robot.tool.width / PIXELS_PER_TOOL,
                          region_area(&floor->target) / perimeter / PIXELS_PER_WIDTH);
    double factor = greater(pixel / set->lattice.pixel + NEGLIGIBLE,
                            (double)floor->target.runs.count / MOST_RUNS_DRAWN);
    return factor < 2 ? *set : region_coarsened(memory, set, (int32_t)factor);
}

/* The two shapes as one, copied to `output`. */
static oarp_shape joined_shapes(arena *output, oarp_shape first, oarp_shape second) {
    size_t count = first.ring_count + second.ring_count, point_count = 0;
    oarp_ring *rings = NEW(output, oarp_ring, count);
    for (size_t r = 0; r < count; r++) {
        rings[r] = r < first.ring_count ? first.rings[r] : second.rings[r - first.ring_count];
        point_count += rings[r].point_count;
    }
    point *points = NEW(output, point, point_count);
    for (size_t r = 0; r < count; points += rings[r++].point_count) {
        for (size_t i = 0; i < rings[r].point_count; i++) points[i] = rings[r].points[i];
        rings[r].points = points;
    }
    return (oarp_shape){rings, count};
}

/* A sliver that happens to hold a pixel's centre would be drawn far larger than it is. */
static region without_specks(arena *memory, const region *set, double speck) {
    region_parts parts = region_split(memory, set, false);
    const double *pixels = parts_overlap(memory, set, parts, set);
    bool *kept = NEW(memory, bool, parts.count);
    for (size_t i = 0; i < parts.count; i++)
        kept[i] = pixels[i] * pow(set->lattice.pixel, 2) > speck;
    return region_of_parts(memory, set, parts, kept);
}

oarp_shape shape_missed(arena *output, const floor_model *floor, const swept_leg *legs,
                        size_t count) {
    arena *scratch = arena_open(output);
    swept_leg *turned = arena_copy(scratch, legs, count, sizeof *legs);
    for (size_t i = 0; i < count; i++) {
        turned[i].from = into_axes(floor->frame, legs[i].from);
        turned[i].to = into_axes(floor->frame, legs[i].to);
    }
    region target = for_drawing(scratch, floor, &floor->target);
    region swept = region_of_strips(scratch, target.lattice, turned, count);
    region missed = region_difference(scratch, &target, &swept);
    double speck = pow(floor->robot.tool.width / PIXELS_PER_TOOL, 2) * SPECK_PIXELS;
    missed =
        without_specks(scratch, &missed, lesser(speck, region_area(&target) / SPECKS_PER_FLOOR));
    oarp_shape shape =
        joined_shapes(output, region_outline(scratch, &missed, floor->frame), (oarp_shape){0});
    arena_close(scratch);
    return shape;
}

static void report_unreachable(arena *output, arena *scratch, const plan_problem *problem,
                               oarp_plan *plan) {
    const floor_model *floor = problem->floor;
    region drawn = for_drawing(scratch, floor, &floor->unreachable);
    oarp_shape near = region_outline(scratch, &drawn, floor->frame);
    plan->unreachable = joined_shapes(output, near, floor->far_polygons);
    double area = region_area(&floor->unreachable) + enclosed_area(floor->far_polygons);
    plan->summary.unreachable_area = area;
    region target = for_drawing(scratch, floor, &floor->target);
    warn_of_unreachable(scratch, floor, &target, &drawn, area, &plan->notes);
}

static void report_layout(arena *output, const plan_problem *problem, const layout *laid,
                          oarp_plan *plan) {
    const sweep_settings *sweep = &problem->request->sweep;
    plan->ranks = arena_copy(output, laid->ranks.items, laid->ranks.count, sizeof(plan_rank));
    plan->rank_count = laid->ranks.count;
    plan->cell_count = laid->cell_count;
    plan->edge_passes = laid->edge_passes;
    double angle = remainder(heading_of(rotated(laid->direction, problem->floor->frame.axis)), PI);
    plan->sweep_angle = sweep->has_sweep_angle ? sweep->sweep_angle : angle;
}

void report_plan(arena *output, arena *scratch, const plan_problem *problem, const solution *found,
                 const printed_routes *printed, oarp_plan *plan) {
    report_routes(output, printed, problem->robots.count, plan);
    swept_list legs = swept_legs(scratch, problem, plan);
    shares missed = still_missed(
        scratch, problem,
        &(task_floor){problem->floor, .earlier = {legs.items, .swept_count = legs.count}});
    oarp_summary *summary = &plan->summary;
    summary->coverage = 1 - missed.all;
    summary->reachable_area = region_area(&problem->floor->target);
    summary->covered_area = summary->coverage * summary->reachable_area;
    plan->missed = shape_missed(output, problem->floor, legs.items, legs.count);
    report_layout(output, problem, found->layout, plan);
    if (problem->request->zone_count > 0) report_zones(output, scratch, problem, found, plan);

    report_unreachable(output, scratch, problem, plan);
    warn_of_plan(problem, found, missed, plan);
}
