/* Uses every name in the header of release 0.1.0, which lies beside it and is never edited. */
#include <oarp.h>
#include <stdio.h>

static void print_layout(void) {
    printf("%zu %zu %zu %zu %zu %zu %zu %zu %zu %zu %zu\n", sizeof(oarp_error), sizeof(oarp_point),
           sizeof(oarp_ring), sizeof(oarp_shape), sizeof(oarp_raster), sizeof(oarp_floor),
           sizeof(oarp_robot), sizeof(oarp_options), sizeof(oarp_waypoint), sizeof(oarp_route),
           sizeof(oarp_summary));
    printf("%d %d %d %d %d %d %d %d %d %d %d, %d %d %d, %d %d %d\n", OARP_OK, OARP_BAD_FIELD,
           OARP_BAD_MAP, OARP_NO_ROOM, OARP_START_BLOCKED, OARP_END_BLOCKED, OARP_BATTERY_TOO_SMALL,
           OARP_TOO_LARGE, OARP_NO_MEMORY, OARP_CANCELLED, OARP_INTERNAL, OARP_EFFORT_FAST,
           OARP_EFFORT_NORMAL, OARP_EFFORT_THOROUGH, OARP_START, OARP_COVER, OARP_TRANSIT);
}

/* A line of JSON. */
static void print_plan(const oarp_floor *floor, const oarp_options *options) {
    oarp_error error;
    oarp_plan *plan = oarp_plan_floor(floor, options, &error);
    if (!plan) {
        printf("[%d, \"%s\"]\n", error.status, error.detail);
        return;
    }
    const oarp_summary *all = oarp_plan_summary(plan);
    const oarp_route *route = oarp_plan_route(plan, 0);
    printf("{\"summary\": [%f, %f, %f, %zu, %f, %f, %f, %f], ", all->duration, all->longest,
           all->length, all->turns, all->coverage, all->covered_area, all->reachable_area,
           all->unreachable_area);
    printf("\"route\": [%zu, %zu, %f, %f, %zu], \"more\": %d, \"waypoints\": [", route->robot,
           route->trip, route->duration, route->length, route->turns, !!oarp_plan_route(plan, 1));
    for (size_t i = 0; i < route->waypoint_count; i++) {
        oarp_waypoint to = route->waypoints[i];
        printf("%s[%f, %f, %f, %f, %d]", i ? ", " : "", to.x, to.y, to.yaw, to.time, to.action);
    }
    printf("]}\n");
    oarp_plan_free(plan);
}

int main(void) {
    const oarp_point walls[] = {{0, 0}, {10, 0}, {10, 6}, {0, 6}};
    const oarp_point pillar[] = {{4, 2.5}, {5, 2.5}, {5, 3.5}, {4, 3.5}};
    const oarp_ring rings[] = {{walls, 4, false}, {pillar, 4, true}};
    uint64_t rows[12];
    for (size_t row = 0; row < 12; row++)
        rows[row] = row == 5 || row == 6 ? 0xffcff : 0xfffff; /* the same room */
    const oarp_floor polygons = {.shape = {rings, 2}}, pixels = {{rows, 20, 12, 0.5, {0, 0}, 0}};

    print_layout();
    oarp_options options = oarp_default_options(0.8);
    options.robot.clearance = 0.45;
    options.robot.max_speed = 0.7;
    options.robot.acceleration = 0.3;
    options.robot.turn_rate *= 2;
    options.start = &(oarp_point){1, 1};
    options.coverage = 0.96;
    options.effort = OARP_EFFORT_FAST;
    options.seed = 7;
    print_plan(&polygons, &options);
    print_plan(&pixels, &options);
    options.start = &(oarp_point){50, 50};
    print_plan(&polygons, &options);
    options.robot.max_speed = 0;
    print_plan(&polygons, &options);
    return 0;
}
