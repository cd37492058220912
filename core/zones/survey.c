#include "core/zones/survey.h"

/* Two zones lie over each other if this share of one's nodes is in the other. */
static const double OVERLAID = 0.25;
/* A zone that was driven to its end may still lack this much more than its goal allows, as a long
 * machine cannot sweep it all. With more, the zone or the floor must have changed. */
static const double MOST_LEFT_BY_A_PLAN = 0.2;

struct measured_place {
    uint32_t node;
    const float *metres; /* to each zone */
};
typedef LIST(struct measured_place) measured_places;

static bool has_robot(const plan_problem *problem, uint32_t node) {
    for (size_t i = 0; i < problem->robots.count; i++)
        if (problem->robots.items[i].region == problem->roads->regions[node]) return true;
    return false;
}

static index_list nodes_in(arena *memory, arena *scratch, const plan_problem *problem,
                           const floor_model *floor, box bounds) {
    const point_index *nodes = &problem->roads->nodes;
    index_list found = {.memory = memory}, near = {.memory = scratch};
    point middle = between(bounds.low, bounds.high, 0.5);
    points_near(nodes, middle, distance(middle, bounds.low), &near);
    for (size_t i = 0; i < near.count; i++)
        if (region_holds(&floor->target, nodes->points[near.items[i]]) &&
            has_robot(problem, near.items[i]))
            PUSH(&found, near.items[i]);
    if (found.count > 0) return found;
    /* A small zone may lie between the nodes. */
    uint32_t nearest = 0;
    double least = INFINITY;
    for (uint32_t node = 0; node < nodes->count; node++) {
        if (squared_distance(nodes->points[node], middle) >= least || !has_robot(problem, node))
            continue;
        nearest = node;
        least = squared_distance(nodes->points[node], middle);
    }
    PUSH(&found, nearest);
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
    box bounds = region_bounds(&floor->target);
    PUSH(zones,
         (surveyed_zone){.task = task,
                         .metres = missed.all * region_area(&floor->target) / floor->spacing,
                         .turn_seconds = (missed.all * passes + 1) * pass_overhead(&floor->robot),
                         .is_begun = part.is_begun,
                         .middle = between(bounds.low, bounds.high, 0.5),
                         .radius = distance(bounds.low, bounds.high) / 2,
                         .nodes = nodes_in(zones->memory, scratch, problem, floor, bounds)});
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

/* The search stops once it has passed so many zones, which keeps the whole survey linear. */
static void measure_from_zone(arena *memory, pose_router *router, const zone_survey *zones,
                              surveyed_zone *zone) {
    static const double NEIGHBOURS = 24, DETOUR = 1.4;
    size_t most = zone->nodes.count +
                  (size_t)(NEIGHBOURS * (double)router->roads->nodes.count / (double)zones->count);
    double reach = router_spread_from_nodes(router, &zone->nodes, most);
    zone->gaps = NEW(memory, zone_gap, zones->count);
    for (size_t i = 0; i < zones->count; i++) {
        const surveyed_zone *other = &zones->items[i];
        double apart = distance(zone->middle, other->middle),
               beyond = apart - zone->radius - other->radius;
        zone->gaps[i] =
            beyond > reach ? (zone_gap){INFINITY, NO_NODE} : gap_between(zone, other, router);
        if (zone->gaps[i].metres > reach)
            zone->gaps[i] = (zone_gap){(float)greater(reach, DETOUR * apart), NO_NODE};
    }
}

/* From a place to each zone. A long body may stand where it sees no node, and the nearest will do.
 */
static const float *gaps_from(arena *memory, pose_router *router, const zone_survey *zones,
                              point at, measured_places *known) {
    uint32_t node = node_near(router, at);
    for (size_t i = 0; i < known->count; i++)
        if (known->items[i].node == node) return known->items[i].metres;
    router_spread_from_nodes(router, &(index_list){.items = &node, .count = 1}, SIZE_MAX);
    float *metres = NEW(memory, float, zones->count);
    for (size_t z = 0; z < zones->count; z++)
        metres[z] = gap_between(&zones->items[z], &zones->items[z], router).metres;
    PUSH(known, (struct measured_place){node, metres});
    return metres;
}

static void measure_from_robot(pose_router *router, const robot_state *robot, size_t index,
                               zone_survey *zones, measured_places *known) {
    const float *start = NULL, *dock = NULL, *end = NULL;
    if (robot->has_start) start = gaps_from(known->memory, router, zones, robot->start.at, known);
    if (robot->has_start) dock = gaps_from(known->memory, router, zones, robot->dock.at, known);
    if (robot->end_kind == END_AT_DOCK) end = dock;
    if (robot->end_kind == END_AT_POINT)
        end = gaps_from(known->memory, router, zones, robot->end.at, known);
    for (size_t z = 0; z < zones->count; z++)
        zones->items[z].to_robots[index] =
            (robot_gaps){start ? start[z] : 0, dock ? dock[z] : 0, end ? end[z] : 0};
}

void measure_gaps(arena *memory, pose_router *router, const fleet *robots, zone_survey *zones) {
    for (surveyed_zone *zone = zones->items; zone < zones->items + zones->count; zone++) {
        check_cancelled(memory);
        measure_from_zone(memory, router, zones, zone);
        zone->to_robots = NEW(memory, robot_gaps, robots->count);
    }
    measured_places known = {.memory = memory};
    for (size_t i = 0; i < robots->count; i++)
        measure_from_robot(router, &robots->items[i], i, zones, &known);
}
