#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixture.h"

/* At each call on the host that is to fail, the process forks: the child fails it, and the parent
 * plans on. The first `dense` calls fail, and then ever fewer. */
typedef struct {
    size_t calls, next, dense, failures;
    bool is_child;
} failing;

static bool fails_now(failing *trial) {
    if (trial->is_child) return true;
    if (++trial->calls < trial->next) return false;
    trial->next = trial->calls + 1 + (trial->calls < trial->dense ? 0 : trial->calls / 24);
    pid_t child = fork();
    assert_true(child >= 0);
    trial->is_child = child == 0;
    if (trial->is_child) return true;
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    trial->failures++;
    return false;
}

static void *allocate_or_fail(void *trial, size_t bytes) {
    return fails_now(trial) ? NULL : malloc(bytes);
}

static bool cancel_or_not(void *trial) { return fails_now(trial); }

/* LeakSanitizer, under which the tests run, spoils the exit status of a child that leaks. */
static void fail_in_turn(const oarp_floor *map, const plan_request *request, plan_host host,
                         oarp_status expected, size_t dense) {
    failing trial = {.dense = dense};
    host.context = &trial;
    oarp_error error;
    (void)fflush(NULL);
    oarp_plan *plan = plan_floor(map, request, &host, &error);
    if (trial.is_child) exit(plan || error.status != expected || !error.detail[0]);
    assert_non_null(plan);
    oarp_plan_free(plan);
    assert_true(trial.failures > 20);
    print_message("failed %zu of %zu calls\n", trial.failures, trial.calls);
}

static const point SMALL_ROOM[] = {{0, 0}, {5, 0}, {5, 2.2}, {3.4, 2.2}, {3.4, 4}, {0, 4}};
static const oarp_floor SMALL = {.shape = {&(oarp_ring){SMALL_ROOM, 6, false}, 1}};

static void fail_both_ways(const oarp_floor *map, const plan_request *request, size_t dense) {
    fail_in_turn(map, request, (plan_host){.allocate = allocate_or_fail}, OARP_NO_MEMORY, dense);
    fail_in_turn(map, request, (plan_host){.cancelled = cancel_or_not}, OARP_CANCELLED, 0);
}

ARENA_TEST(the_papers_method_survives_any_failure) {
    plan_request request = plain_request(1);
    request.method = METHOD_OARP;
    request.solver = SOLVER_GLPK;
    oarp_floor raster =
        drawn_floor(memory, "........\n........\n........\n........\n.......#\n......##\n", 0.5);
    fail_both_ways(&raster, &request, SIZE_MAX);
}

static void the_refined_method_survives_any_failure(void **state) {
    (void)state;
    const point mat[] = {{0, 3}, {1, 3}, {1, 4}, {0, 4}};
    fleet_robot robots[] = {robot_at(1, 0.2), robot_at(4, 1)};
    robots[0].battery_time = robots[0].battery_left = 40;
    plan_request request = plain_request(1);
    request.sweep.coverage = 0.9;
    request.fleet = robots;
    request.fleet_size = 2;
    request.sweep.edge_passes = 1;
    request.tool_off = (oarp_shape){&(oarp_ring){mat, 4, false}, 1};
    fail_both_ways(&SMALL, &request, getenv("FAIL_EVERY_ALLOCATION") ? SIZE_MAX : 100);
}

static void limits_refuse_a_plan(void **state) {
    (void)state;
    plan_request request = plain_request(1);
    oarp_error error;
    assert_null(plan_floor(&HALL, &request, &(plan_host){.max_cells = 91}, &error));
    assert_int_equal(error.status, OARP_TOO_LARGE);
    assert_non_null(strstr(error.detail, "92 cells; the limit is 91"));
    assert_null(plan_floor(&HALL, &request, &(plan_host){.max_bytes = 200000}, &error));
    assert_int_equal(error.status, OARP_TOO_LARGE);
}

static void a_tool_wider_than_the_floor_still_sweeps(void **state) {
    (void)state;
    plan_request request = plain_request(100);
    request.robot.body = round_body(0.3);
    for (request.method = METHOD_REFINED; request.method <= METHOD_OARP; request.method++) {
        oarp_error error;
        oarp_plan *plan = plan_floor(&HALL, &request, NULL, &error);
        assert_near(plan->summary.coverage, 1, 0);
        oarp_plan_free(plan);
    }
}

/* Its bounding box has a million cells, whose counts alone would take 64 MB. */
static void memory_follows_the_floor_and_not_its_bounds(void **state) {
    (void)state;
    const point outline[] = {{0, 0}, {1000, 0}, {1000, 1000}, {998, 1000}, {998, 2}, {0, 2}};
    const oarp_floor corridor = {.shape = {&(oarp_ring){outline, 6, false}, 1}};
    plan_request request = plain_request(1);
    oarp_error error;
    oarp_plan *plan = plan_floor(&corridor, &request, &(plan_host){.max_bytes = 48 << 20}, &error);
    assert_string_equal(error.detail, "");
    assert_true(plan->summary.coverage > 0.99);
    oarp_plan_free(plan);
}

static oarp_plan *planned(const oarp_floor *map, const plan_request *request) {
    oarp_error error;
    oarp_plan *plan = plan_floor(map, request, NULL, &error);
    assert_string_equal(error.detail, "");
    return plan;
}

/* Here a transit of 2 mm runs straight on from a pass, until its ends are rounded. */
static void rounding_takes_no_trip_over_its_battery(void **state) {
    (void)state;
    const point outline[] = {{0, 0}, {0.3639, 0.4771}, {0.0155, 0.6799}, {-0.2783, 0.2123}};
    const point hole[] = {{0.002, 0.25}, {0.0627, 0.3295}, {-0.0472, 0.3504}};
    const oarp_floor map = {
        .shape = {(const oarp_ring[]){{outline, 4, false}, {hole, 3, true}}, 2}};
    fleet_robot robot = robot_at(-0.0734, 0.0686);
    plan_request request = plain_request(0.05);
    request.method = METHOD_OARP;
    request.fleet = &robot;
    for (int seconds = 40; seconds < 70; seconds++) {
        robot.battery_time = robot.battery_left = seconds;
        oarp_plan *plan = planned(&map, &request);
        for (size_t r = 0; r < plan->route_count; r++)
            assert_true(plan->routes[r].duration <= seconds);
        oarp_plan_free(plan);
    }
}

static void a_flat_robot_at_its_dock_charges_first(void **state) {
    (void)state;
    fleet_robot robot = robot_at(1, 1);
    robot.battery_time = 100;
    robot.battery_left = 5;
    plan_request request = plain_request(1);
    request.fleet = &robot;
    oarp_plan *plan = planned(&HALL, &request);
    assert_int_equal(plan->routes[0].waypoint_count, 1);
    assert_true(plan->summary.coverage > 0.95);
    oarp_plan_free(plan);
}

static void zones_count_on_a_floor_of_several_polygons(void **state) {
    (void)state;
    const point large[] = {{0, 0}, {10, 0}, {10, 6}, {0, 6}},
                small[] = {{12, 0}, {16, 0}, {16, 4}, {12, 4}};
    const oarp_ring rooms[] = {{large, 4, false}, {small, 4, false}};
    const oarp_floor map = {.shape = {rooms, 2}};
    plan_request request = plain_request(1);
    request.area = (oarp_shape){rooms, 1};
    oarp_plan *plan = planned(&map, &request);
    assert_true(plan->summary.unreachable_area < 1);
    oarp_plan_free(plan);

    request = plain_request(1);
    request.tool_off = (oarp_shape){rooms, 1};
    plan = planned(&map, &request);
    assert_near(plan->summary.reachable_area, 16, 0.3);
    oarp_plan_free(plan);
}

static void a_boom_fits_a_lane_far_narrower_than_itself(void **state) {
    (void)state;
    const point lane[] = {{0, 0}, {100, 0}, {100, 1}, {0, 1}};
    plan_request request = plain_request(36);
    request.robot.body = round_body(0.3);
    oarp_plan *plan = planned(&(oarp_floor){.shape = {&(oarp_ring){lane, 4, false}, 1}}, &request);
    assert_near(plan->summary.covered_area, 100, 5);
    oarp_plan_free(plan);
}

static void resuming_at_a_new_angle_plans_afresh(void **state) {
    (void)state;
    plan_request request = plain_request(1);
    request.method = METHOD_OARP;
    oarp_plan *first = planned(&HALL, &request);
    request.earlier.remaining = first->routes;
    request.earlier.remaining_count = 1;
    request.sweep.has_sweep_angle = true;
    request.sweep.sweep_angle = PI / 6;
    oarp_plan *second = planned(&HALL, &request);
    for (size_t i = 1; i < second->routes[0].waypoint_count; i++) {
        const oarp_leg *end = &second->routes[0].waypoints[i];
        if (end->action == OARP_COVER) assert_near(remainder(end->yaw - PI / 6, PI / 2), 0, 0.01);
    }
    oarp_plan_free(first);
    oarp_plan_free(second);
}

static void run_backwards(void *context, plan_task task, void *argument, size_t count) {
    (void)context;
    while (count-- > 0) task(argument, count);
}

static void note_progress(void *context, const char *stage, double fraction) {
    double *last = context;
    assert_true(stage[0] && fraction >= *last && fraction <= 1);
    *last = fraction;
}

static void the_order_of_tasks_changes_nothing(void **state) {
    (void)state;
    plan_request request = plain_request(0.4);
    oarp_error error;
    double progress = 0;
    plan_host host = {.context = &progress, .progress = note_progress, .run_tasks = run_backwards};
    oarp_plan *first = plan_floor(&HALL, &request, NULL, &error),
              *second = plan_floor(&HALL, &request, &host, &error);
    assert_true(progress > 0.9);
    assert_memory_equal(&first->summary, &second->summary, sizeof first->summary);
    for (size_t i = 0; i < first->routes[0].waypoint_count; i++)
        assert_memory_equal(&first->routes[0].waypoints[i], &second->routes[0].waypoints[i],
                            4 * sizeof(double));
    oarp_plan_free(first);
    oarp_plan_free(second);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_method_survives_any_failure),
        cmocka_unit_test(the_refined_method_survives_any_failure),
        cmocka_unit_test(limits_refuse_a_plan),
        cmocka_unit_test(a_tool_wider_than_the_floor_still_sweeps),
        cmocka_unit_test(memory_follows_the_floor_and_not_its_bounds),
        cmocka_unit_test(rounding_takes_no_trip_over_its_battery),
        cmocka_unit_test(a_flat_robot_at_its_dock_charges_first),
        cmocka_unit_test(zones_count_on_a_floor_of_several_polygons),
        cmocka_unit_test(a_boom_fits_a_lane_far_narrower_than_itself),
        cmocka_unit_test(resuming_at_a_new_angle_plans_afresh),
        cmocka_unit_test(the_order_of_tasks_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
