#include <stdlib.h>
#include <string.h>

#include "fixture.h"

/* Counts the planner's calls on its host, and fails the one that a test chooses. */
typedef struct {
    size_t calls, failing;
} countdown;

static void *allocate_until(void *context, size_t bytes) {
    countdown *count = context;
    return ++count->calls == count->failing ? NULL : malloc(bytes);
}

static bool cancel_at(void *context) {
    countdown *count = context;
    return ++count->calls >= count->failing && count->failing > 0;
}

/* Fails the first `dense` calls in turn, then every one in a stride that grows slowly. A leak is
 * caught by LeakSanitizer, under which the tests run. */
static void fail_in_turn(const oarp_floor *map, const plan_request *request, plan_host host,
                         oarp_status expected, size_t dense) {
    countdown count = {0, 0};
    host.context = &count;
    oarp_error error;
    oarp_plan *plan = plan_floor(map, request, &host, &error);
    assert_non_null(plan);
    oarp_plan_free(plan);
    size_t calls = count.calls;
    print_message("%zu calls\n", calls);
    for (size_t call = 1; call <= calls; call += call < dense ? 1 : 1 + call / 12) {
        count = (countdown){0, call};
        assert_null(plan_floor(map, request, &host, &error));
        assert_int_equal(error.status, expected);
        assert_true(strlen(error.detail) > 0);
    }
}

static const point SMALL_ROOM[] = {{0, 0}, {5, 0}, {5, 2.2}, {3.4, 2.2}, {3.4, 4}, {0, 4}};
static const oarp_floor SMALL = {.shape = {&(oarp_ring){SMALL_ROOM, 6, false}, 1}};

static void fail_both_ways(const oarp_floor *map, const plan_request *request, size_t dense) {
    fail_in_turn(map, request, (plan_host){.allocate = allocate_until}, OARP_NO_MEMORY, dense);
    fail_in_turn(map, request, (plan_host){.cancelled = cancel_at}, OARP_CANCELLED, 0);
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
    request.coverage = 0.9;
    request.fleet = robots;
    request.fleet_size = 2;
    request.edge_passes = 1;
    request.tool_off = (oarp_shape){&(oarp_ring){mat, 4, false}, 1};
    fail_both_ways(&SMALL, &request, getenv("FAIL_EVERY_ALLOCATION") ? SIZE_MAX : 300);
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
    request.robot.clearance = 0.3;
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

static void the_library_plans_and_names_a_bad_field(void **state) {
    (void)state;
    oarp_options options = oarp_default_options(1);
    options.start = &(oarp_point){1, 1};
    options.effort = OARP_EFFORT_FAST;
    oarp_error error;
    oarp_plan *plan = oarp_plan_floor(&HALL, &options, &error);
    assert_non_null(plan);
    assert_true(oarp_plan_summary(plan)->coverage > 0.99);
    assert_near(oarp_plan_route(plan, 0)->waypoints[0].x, 1, 0);
    assert_null(oarp_plan_route(plan, 1));
    oarp_plan_free(plan);

    assert_null(oarp_plan_floor(&(oarp_floor){0}, &options, &error));
    assert_int_equal(error.status, OARP_BAD_MAP);
    options.robot.acceleration = NAN;
    assert_null(oarp_plan_floor(&HALL, &options, &error));
    assert_int_equal(error.status, OARP_BAD_FIELD);
    assert_non_null(strstr(error.detail, "robot.acceleration"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_method_survives_any_failure),
        cmocka_unit_test(the_refined_method_survives_any_failure),
        cmocka_unit_test(limits_refuse_a_plan),
        cmocka_unit_test(a_tool_wider_than_the_floor_still_sweeps),
        cmocka_unit_test(memory_follows_the_floor_and_not_its_bounds),
        cmocka_unit_test(the_order_of_tasks_changes_nothing),
        cmocka_unit_test(the_library_plans_and_names_a_bad_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
