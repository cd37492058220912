#include "core/zones/survey.h"

/* Two zones lie over each other if this share of one's nodes is in the other. */
static const double OVERLAID = 0.25;
/* A zone that was driven to its end may still lack this much more than its goal allows, as a long
 * machine cannot sweep it all. With more, the zone or the floor must have changed. */
static const double MOST_LEFT_BY_A_PLAN = 0.2;

static bool has_robot(const plan_problem *problem, uint32_t node) {
    for (size_t i = 0; i < problem->robots.count; i++)
        if (problem->robots.items[i].region == problem->roads->regions[node]) return true;
    return false;
}

static index_list nodes_in(arena *memory, const plan_problem *problem, const floor_model *floor) {
    const point_index *nodes = &problem->roads->nodes;
    index_list found = {.memory = memory};
    box bounds = region_bounds(&floor->target);
    point middle = between(bounds.low, bounds.high, 0.5);
    uint32_t nearest = 0;
    double least = INFINITY;
    for (uint32_t node = 0; node < nodes->count; node++) {
        point at = nodes->points[node];
        bool inside = box_holds(bounds, at) && region_holds(&floor->target, at);
        if ((!inside && squared_distance(at, middle) >= least) || !has_robot(problem, node))
            continue;
        if (inside) PUSH(&found, node);
        if (squared_distance(at, middle) < least) nearest = node;
        least = lesser(least, squared_distance(at, middle));
    }
    /* A small zone may lie between the nodes. */
    if (found.count == 0) PUSH(&found, nearest);
    return found;
}

static bool is_finished(const plan_request *request, const sweep_task *task, const task_floor *part,
                        shares missed) {
    double allowed = 1 - required_coverage(&task->sweep);
    if (part->earlier.swept_count == 0 || part->earlier.remaining_count > 0) return false;
    if (missed.all <= allowed && missed.open <= 1 - OPEN_COVERAGE) return true;
    bool may_fall_short = part->floor->traits.headland > 0 || request->method == METHOD_OARP;
    return may_fall_short && part->is_begun && request->earlier.remaining_count > 0 &&
           missed.all <= allowed + MOST_LEFT_BY_A_PLAN;
}

/* Zones may lie over each other, so together they can be far more work than the floor. */
static void count_cells(arena *memory, const floor_model *floor, double *cells) {
    size_t limit = memory->ledger->host->max_cells;
    *cells += region_area(&floor->target) / pow(floor->spacing, 2);
    if (limit && *cells > (double)limit)
        fail(memory, OARP_TOO_LARGE, FACTS("zones", NULL, {"limit", limit}),
             "the zones together need more than the limit of %zu cells, as floor counts once for "
             "each zone that holds it; plan fewer at a time",
             limit);
}

static void survey_zone(arena *scratch, const plan_problem *problem, const sweep_task *task,
                        zone_survey *zones, double *cells) {
    task_floor part = floor_of_task(scratch, problem, task, &problem->request->earlier);
    if (part.is_off_floor) return;
    const floor_model *floor = part.floor;
    count_cells(scratch, floor, cells);
    shares missed =
        part.earlier.swept_count ? still_missed(scratch, problem, &part) : (shares){1, 1};
    if (is_finished(problem->request, task, &part, missed)) return;
    /* Passes end on about half of the outline, and each has two ends. */
    double passes = 1 + shape_perimeter(floor->target_outline) / 4 / floor->spacing;
    PUSH(zones,
         (surveyed_zone){.task = task,
                         .metres = missed.all * region_area(&floor->target) / floor->spacing,
                         .turn_seconds = (missed.all * passes + 1) * pass_overhead(&floor->robot),
                         .is_begun = part.is_begun,
                         .nodes = nodes_in(zones->memory, problem, floor)});
}

zone_survey survey_zones(arena *memory, const plan_problem *problem, const task_list *tasks) {
    zone_survey zones = {.memory = memory};
    double cells = 0;
    for (size_t i = 0; i < tasks->count; i++) {
        arena *scratch = arena_open(memory);
        survey_zone(scratch, problem, &tasks->items[i], &zones, &cells);
        arena_close(scratch);
    }
    return zones;
}

static zone_gap gap_between(const surveyed_zone *from, const surveyed_zone *to,
                            pose_router *spread) {
    zone_gap gap = {INFINITY, NO_NODE};
    double shared = 0;
    for (size_t i = 0; i < to->nodes.count; i++) {
        uint32_t node = to->nodes.items[i];
        float metres = (float)distance_from_source(spread, node);
        if (metres < gap.metres) gap = (zone_gap){metres, node};
        shared += metres == 0;
    }
    if (shared > OVERLAID * (double)from->nodes.count) gap.node = NO_NODE;
    return gap;
}

/* A long body may stand where it sees no node, and then the nearest will do. */
static double gap_to(pose_router *spread, point at) {
    return distance_from_source(spread, node_near(spread, at));
}

void measure_gaps(arena *memory, pose_router *router, const fleet *robots, zone_survey *zones) {
    for (size_t z = 0; z < zones->count; z++) {
        surveyed_zone *zone = &zones->items[z];
        check_cancelled(memory);
        router_spread_from_nodes(router, &zone->nodes);
        zone->gaps = NEW(memory, zone_gap, zones->count);
        for (size_t i = 0; i < zones->count; i++)
            zone->gaps[i] = gap_between(zone, &zones->items[i], router);
        zone->to_robots = NEW(memory, robot_gaps, robots->count);
        for (size_t i = 0; i < robots->count; i++) {
            const robot_state *robot = &robots->items[i];
            robot_gaps *gaps = &zone->to_robots[i];
            if (robot->has_start) gaps->start = gap_to(router, robot->start.at);
            if (robot->has_start) gaps->end = gaps->dock = gap_to(router, robot->dock.at);
            if (robot->end_kind == END_ANYWHERE) gaps->end = 0;
            if (robot->end_kind == END_AT_POINT) gaps->end = gap_to(router, robot->end.at);
        }
    }
}
