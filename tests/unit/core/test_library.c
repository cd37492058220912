/* The library as a program meets it, through oarp.h. */
#include <string.h>

#include "core/library/resolved.h"
#include "fixture.h"

#define RECTANGLE(west, south, east, north)                                                        \
    ((oarp_shape){                                                                                 \
        &(oarp_ring){(oarp_point[]){{west, south}, {east, south}, {east, north}, {west, north}},   \
                     4, false},                                                                    \
        1})

static oarp_request *quick_request(void) {
    oarp_request *request = oarp_request_new(1);
    oarp_set_search(request, OARP_EFFORT_FAST, 0);
    return request;
}

static oarp_plan *planned(const oarp_request *request) {
    oarp_error error;
    oarp_plan *plan = oarp_plan_request(&HALL, request, &error);
    assert_string_equal(error.detail, "");
    return plan;
}

/* Frees the request. */
static void expect_failure(oarp_request *request, oarp_status status, const char *words) {
    oarp_error error;
    assert_null(oarp_plan_request(&HALL, request, &error));
    if (!strstr(error.detail, words)) assert_string_equal(error.detail, words);
    assert_int_equal(error.status, status);
    oarp_request_free(request);
}

#define EXPECT_REFUSAL(words, ...)                                                                 \
    do {                                                                                           \
        oarp_request *request = quick_request();                                                   \
        __VA_ARGS__;                                                                               \
        expect_failure(request, OARP_BAD_FIELD, words);                                            \
    } while (0)

static void a_bad_value_is_named(void **state) {
    (void)state;
    const oarp_point origin = {0, 0}, line[] = {{0, 0}, {1, 1}, {2, 2}};
    EXPECT_REFUSAL("max_speed is nan", oarp_set(request, OARP_MAX_SPEED, NAN));
    EXPECT_REFUSAL("from 0 to 0.5", oarp_set(request, OARP_TOOL_OVERHANG, 0.51));
    EXPECT_REFUSAL("battery_reserve is 15", oarp_set(request, OARP_BATTERY_RESERVE, 15));
    EXPECT_REFUSAL("keep_out has a shape that lies 92 m from the map",
                   oarp_set_layer(request, OARP_KEEP_OUT, RECTANGLE(1, 100, 2, 101)));
    EXPECT_REFUSAL("whole number", oarp_set(request, OARP_EDGE_PASSES, 1.5));
    EXPECT_REFUSAL("reverse_speed is 1e-09", oarp_set(request, OARP_REVERSE_SPEED, 1e-9));
    EXPECT_REFUSAL("footprint has no area", oarp_set_footprint(request, line, 3));
    EXPECT_REFUSAL("a ring of 2 points", oarp_set_footprint(request, line, 2));
    EXPECT_REFUSAL("no direction", oarp_set_guide_line(request, origin, origin));
    EXPECT_REFUSAL("keep_out has the point",
                   oarp_set_layer(request, OARP_KEEP_OUT, RECTANGLE(0, 0, INFINITY, 1)));
    EXPECT_REFUSAL("zones[0].area is empty", oarp_add_zone(request, "a", (oarp_shape){0}));
    EXPECT_REFUSAL("zones[0].name", oarp_add_zone(request, NULL, RECTANGLE(0, 0, 1, 1)));
    EXPECT_REFUSAL("speed_limits is 0", oarp_add_speed_limit(request, RECTANGLE(0, 0, 1, 1), 0));
    EXPECT_REFUSAL("speed_limits has the point",
                   oarp_add_speed_limit(request, RECTANGLE(0, 0, NAN, 1), 1));
    EXPECT_REFUSAL("speed_limits has a shape that lies 92 m from the map",
                   oarp_add_speed_limit(request, RECTANGLE(1, 100, 2, 101), 1));
    EXPECT_REFUSAL("tank_left needs tank_area", oarp_set(request, OARP_TANK_LEFT, 5));
    EXPECT_REFUSAL("priority", oarp_set(request, OARP_PRIORITY, 1));
    EXPECT_REFUSAL("zones[0].robot is the name of no robot",
                   oarp_set_zone_robot(oarp_add_zone(request, "a", RECTANGLE(0, 0, 1, 1)), "b"));
    EXPECT_REFUSAL("curvature of 3", oarp_add_swept(request, origin, line[1], 3, NULL));
    expect_failure(oarp_request_new(0), OARP_BAD_FIELD, "tool_width is 0");
}

static oarp_request *with_tool_off(oarp_shape first, oarp_shape second) {
    oarp_request *request = quick_request();
    oarp_set_layer(request, OARP_TOOL_OFF,
                   (oarp_shape){(oarp_ring[]){first.rings[0], second.rings[0]}, 2});
    return request;
}

static void polygons_that_overlap_count_as_their_union(void **state) {
    (void)state;
    oarp_request *two = with_tool_off(RECTANGLE(0, 0, 4, 4), RECTANGLE(2, 0, 6, 4));
    oarp_request *one = with_tool_off(RECTANGLE(0, 0, 6, 4), RECTANGLE(1, 1, 2, 2));
    oarp_request *whole = with_tool_off(RECTANGLE(0, 0, 3, 4), RECTANGLE(3, 0, 6, 4));
    oarp_plan *wanted = planned(whole);
    for (oarp_request **request = (oarp_request *[]){two, one, NULL}; *request; request++) {
        oarp_plan *plan = planned(*request);
        assert_near(oarp_plan_summary(plan)->covered_area, oarp_plan_summary(wanted)->covered_area,
                    1e-6);
        oarp_plan_free(plan);
        oarp_request_free(*request);
    }
    oarp_plan_free(wanted);
    oarp_request_free(whole);
}

static void a_name_from_a_later_header_is_refused(void **state) {
    (void)state;
    EXPECT_REFUSAL("oarp_setting 99", oarp_set(request, 99, 1));
    EXPECT_REFUSAL("oarp_choice 51", oarp_choose(request, OARP_PATTERN_STRIPES + 1));
    EXPECT_REFUSAL("oarp_choice 0", oarp_choose(request, 0));
    EXPECT_REFUSAL("oarp_layer 99", oarp_set_layer(request, 99, (oarp_shape){0}));
    EXPECT_REFUSAL("oarp_place 99", oarp_set_place(request, 99, (oarp_point){1, 1}, 0));
}

static void settings_that_disagree_are_refused(void **state) {
    (void)state;
    EXPECT_REFUSAL("turning_radius", oarp_choose(request, OARP_TURNING_SPOT),
                   oarp_set(request, OARP_TURNING_RADIUS, 1));
    EXPECT_REFUSAL("tool_length", oarp_choose(request, OARP_TOOL_ROUND),
                   oarp_set(request, OARP_TOOL_LENGTH, 0));
    EXPECT_REFUSAL("needs battery_time", oarp_set(request, OARP_BATTERY_LEFT, 5));
    EXPECT_REFUSAL("fleet[0].battery_left is 9, more than the 5",
                   oarp_set(request, OARP_BATTERY_TIME, 5),
                   oarp_set(oarp_add_robot(request), OARP_BATTERY_LEFT, 9));
    EXPECT_REFUSAL("zones[0].overlap",
                   oarp_set(oarp_add_zone(request, "a", RECTANGLE(0, 0, 4, 4)), OARP_OVERLAP, 1));
    EXPECT_REFUSAL("fleet[0].clearance is not for a robot",
                   oarp_set(oarp_add_robot(request), OARP_CLEARANCE, 1));
}

static void the_first_error_is_kept_and_no_call_needs_a_check(void **state) {
    (void)state;
    EXPECT_REFUSAL("coverage is 2", oarp_set(request, OARP_COVERAGE, 2),
                   oarp_set(oarp_add_robot(request), OARP_MAX_SPEED, -1));
    oarp_choose(oarp_add_zone(NULL, "a", RECTANGLE(0, 0, 1, 1)), OARP_PATTERN_STRIPES);
    oarp_resume(NULL, NULL, NULL, NULL);
    expect_failure(NULL, OARP_NO_MEMORY, "memory");
}

static void a_part_takes_what_it_lacks_from_the_request(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    oarp_request *slow = oarp_add_robot(request), *usual = oarp_add_robot(request);
    oarp_set(oarp_add_zone(request, "a", RECTANGLE(0, 0, 4, 4)), OARP_SWEEP_ANGLE, 1);
    oarp_set(slow, OARP_MAX_SPEED, 0.5);
    oarp_set(slow, OARP_BATTERY_TIME, 60);
    oarp_choose(slow, OARP_END_DOCK);
    oarp_set_place(usual, OARP_PLACE_START, (oarp_point){2, 2}, 1);
    oarp_set(request, OARP_MAX_SPEED, 2);
    oarp_set(request, OARP_BATTERY_TIME, 900);
    oarp_set(request, OARP_BATTERY_LEFT, 100);
    oarp_set(request, OARP_OVERLAP, 0.1);
    oarp_set_guide_line(request, (oarp_point){0, 0}, (oarp_point){1, 0});
    oarp_set_place(request, OARP_PLACE_END, (oarp_point){9, 1}, NAN);

    resolved_request resolved;
    assert_true(request_resolve(&HALL, request, &resolved, &(oarp_error){0}));
    const fleet_robot *fleet = resolved.request.fleet;
    const plan_zone *zone = resolved.request.zones;
    assert_true(fleet[0].max_speed == 0.5 && fleet[1].max_speed == 2);
    assert_true(fleet[0].battery_left == 60 && fleet[1].battery_left == 100);
    assert_true(fleet[0].end == END_AT_DOCK && fleet[1].end == END_AT_POINT);
    assert_true(!isnan(fleet[1].yaw) && fleet[1].dock.x == 2 && isnan(fleet[1].dock_yaw));
    assert_true(zone->sweep.overlap == 0.1 && zone->sweep.sweep_angle == 1 &&
                !zone->sweep.has_guide_line);
    resolved_request_free(&resolved);
    oarp_request_free(request);
}

static void a_machine_that_steers_gets_arcs(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    oarp_set(request, OARP_TURNING_RADIUS, 0.6);
    oarp_set_footprint(request, (oarp_point[]){{0.5, 0.3}, {-0.2, 0.3}, {-0.2, -0.3}, {0.5, -0.3}},
                       4);
    oarp_plan *plan = planned(request);
    oarp_request_free(request);
    double tightest = 0;
    size_t count = 0;
    for (const oarp_leg *leg; (leg = oarp_plan_leg(plan, 0, count)); count++)
        tightest = fmax(tightest, fabs(leg->curvature));
    assert_int_equal(count, oarp_plan_route(plan, 0)->waypoint_count);
    assert_true(tightest > 0 && tightest < 1.001 / 0.6);
    assert_ptr_equal(oarp_plan_route(plan, 0)->waypoints, oarp_plan_leg(plan, 0, 0));
    assert_null(oarp_plan_leg(plan, 1, 0));
    oarp_plan_free(plan);
}

static void a_plan_outlives_its_request_with_its_zones_and_warnings(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    char name[] = "west";
    oarp_add_zone(request, "away", RECTANGLE(50, 0, 54, 8));
    oarp_add_zone(request, name, RECTANGLE(0, 0, 4, 8));
    name[0] = 'b';
    oarp_plan *plan = planned(request);
    oarp_request_free(request);
    const oarp_zone *zone = oarp_plan_zone(plan, 0);
    assert_string_equal(zone->name, "west");
    assert_true(zone->index == 1 && zone->coverage > 0.95 && !oarp_plan_zone(plan, 1));
    assert_string_equal(oarp_plan_warning(plan, 0)->code, "zone_off_floor");
    assert_null(oarp_plan_warning(plan, 1));
    oarp_plan_free(plan);
}

static void note_progress(void *done, const char *stage, double fraction) {
    assert_true(*stage && fraction >= *(double *)done);
    *(double *)done = fraction;
}

static bool is_half_done(void *done) { return *(double *)done > 0.5; }

static void a_caller_follows_a_plan_and_cancels_or_limits_it(void **state) {
    (void)state;
    double done = 0;
    oarp_request *request = quick_request();
    oarp_set_callbacks(request, &done, note_progress, is_half_done, NULL);
    expect_failure(request, OARP_CANCELLED, "cancelled");
    request = quick_request();
    oarp_set(request, OARP_MAX_CELLS, 50);
    expect_failure(request, OARP_TOO_LARGE, "the limit is 50");
}

static void resuming_needs_the_right_plan_and_comes_last(void **state) {
    (void)state;
    oarp_request *first = quick_request();
    oarp_plan *plan = planned(first);
    const size_t reached[] = {3};
    EXPECT_REFUSAL("reached is 9999", oarp_resume(request, first, plan, (size_t[]){9999}));
    EXPECT_REFUSAL("new request", oarp_resume(request, request, plan, reached));
    EXPECT_REFUSAL("before oarp_resume", oarp_resume(request, first, plan, reached),
                   oarp_add_robot(request));
    oarp_plan_free(plan);
    oarp_request_free(first);
}

static oarp_request *hatched(const double *angles, size_t count) {
    oarp_request *request = quick_request();
    oarp_choose(request, OARP_ZONE_ORDER_GIVEN);
    for (size_t i = 0; i < count; i++)
        oarp_set(oarp_add_zone(request, "lawn", RECTANGLE(0, 0, 4, 8)), OARP_SWEEP_ANGLE,
                 angles[i]);
    return request;
}

static size_t sweeping_legs(const oarp_plan *plan) {
    size_t count = 0;
    const oarp_leg *leg;
    for (size_t i = 0; (leg = oarp_plan_leg(plan, 0, i)); i++) count += leg->action == OARP_COVER;
    return count;
}

static void a_zones_first_sweep_does_not_count_as_its_second(void **state) {
    (void)state;
    const double angles[] = {0, 0.7};
    oarp_request *both = hatched(angles, 2);
    oarp_plan *plan = planned(both);
    size_t reached = 0;
    while (oarp_plan_leg(plan, 0, reached + 1)->zone != 2) reached++;
    for (size_t half = 0; half < 2; half++) {
        oarp_request *one = hatched(angles + half, 1);
        oarp_resume(one, both, plan, &reached);
        oarp_plan *rest = planned(one);
        assert_true(half == 0 ? sweeping_legs(rest) == 0 : sweeping_legs(rest) > 3);
        oarp_plan_free(rest);
        oarp_request_free(one);
    }
    oarp_plan_free(plan);
    oarp_request_free(both);
}

static void a_resumed_plan_is_resumed_in_turn(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    oarp_set_place(request, OARP_PLACE_START, (oarp_point){1, 1}, NAN);
    oarp_plan *plan = planned(request);
    for (size_t turn = 0; turn < 2; turn++) {
        const oarp_route *route = oarp_plan_route(plan, 0);
        size_t reached = route->waypoint_count / 2;
        oarp_request *next = quick_request();
        oarp_resume(next, request, plan, &reached);
        oarp_request_free(request);
        request = next;
        oarp_plan *rest = planned(request);
        const oarp_route *left = oarp_plan_route(rest, 0);
        assert_near(left->waypoints[0].x, route->waypoints[reached].x, 0);
        assert_near(left->waypoints[left->waypoint_count - 1].x, 1, 0);
        assert_true(left->duration < 1.1 * (route->duration - route->waypoints[reached].time));
        assert_true(oarp_plan_summary(rest)->coverage > 0.99);
        oarp_plan_free(plan);
        plan = rest;
    }
    oarp_plan_free(plan);
    oarp_request_free(request);
}

static plan_request settings_of(const oarp_request *request, resolved_request *resolved) {
    oarp_error error;
    request_resolve(&HALL, request, resolved, &error);
    assert_string_equal(error.detail, "");
    return resolved->request;
}

/* Frees the earlier request. Nothing of its plan was driven. */
static oarp_request *resumed(oarp_request *request, oarp_request *earlier) {
    oarp_plan *plan = planned(earlier);
    oarp_resume(request, earlier, plan, (size_t[]){0});
    oarp_plan_free(plan);
    oarp_request_free(earlier);
    return request;
}

static oarp_request *with_layer(oarp_layer layer, oarp_shape shape) {
    oarp_request *request = quick_request();
    oarp_set_layer(request, layer, shape);
    return request;
}

static void keep_outs_carry_over_once_unless_they_are_replaced(void **state) {
    (void)state;
    const oarp_shape stairs = RECTANGLE(8, 5, 10, 7), pallet = RECTANGLE(1, 5, 2, 6);
    oarp_request *request = with_layer(OARP_KEEP_OUT, stairs);
    oarp_set_layer(request, OARP_TOOL_OFF, RECTANGLE(8, 0, 10, 2));
    request = resumed(with_layer(OARP_KEEP_OUT, pallet), request);
    request = resumed(with_layer(OARP_KEEP_OUT, stairs), request);
    request = resumed(quick_request(), request);
    resolved_request resolved;
    plan_request got = settings_of(request, &resolved);
    assert_int_equal(got.keep_out.ring_count, 2);
    assert_near(enclosed_area(got.keep_out), 5, 1e-9);
    assert_near(enclosed_area(got.tool_off), 4, 1e-9);
    resolved_request_free(&resolved);

    oarp_request *afresh = with_layer(OARP_KEEP_OUT, pallet);
    oarp_choose(afresh, OARP_KEEP_OUTS_REPLACE);
    got = settings_of(resumed(afresh, request), &resolved);
    assert_true(got.keep_out.ring_count == 1 && got.tool_off.ring_count == 0);
    resolved_request_free(&resolved);
    oarp_request_free(afresh);
}

static void a_new_keep_out_may_overlap_an_earlier_one(void **state) {
    (void)state;
    const oarp_point slanted[] = {{9, 3}, {11, 4.7}, {9, 6}, {7.3, 4.7}};
    const oarp_shape both[] = {RECTANGLE(8, 5, 10, 7), {&(oarp_ring){slanted, 4, false}, 1}};
    oarp_request *request =
        resumed(with_layer(OARP_TOOL_OFF, both[0]), with_layer(OARP_TOOL_OFF, both[1]));
    resolved_request resolved;
    oarp_shape joined = settings_of(request, &resolved).tool_off;
    assert_true(shape_holds(joined, (point){9.9, 6.9}) && shape_holds(joined, (point){9, 3.1}));
    assert_true(shape_holds(joined, (point){9, 5.5}) && !shape_holds(joined, (point){7.5, 6.5}));
    resolved_request_free(&resolved);
    oarp_request_free(request);
}

static void a_resumed_robot_keeps_its_body_its_zones_and_its_charge(void **state) {
    (void)state;
    oarp_request *first = quick_request(), *next = quick_request();
    oarp_set_footprint(first, (oarp_point[]){{0.5, 0.3}, {-0.2, 0.3}, {-0.2, -0.3}, {0.5, -0.3}},
                       4);
    oarp_set(first, OARP_TURNING_RADIUS, 0.6);
    oarp_set(first, OARP_MAX_SPEED, 0.8);
    oarp_set(first, OARP_BATTERY_TIME, 900);
    oarp_set(first, OARP_BATTERY_LEFT, 800);
    oarp_set(oarp_add_zone(first, "west", RECTANGLE(0, 0, 4, 8)), OARP_MAX_SPEED, 0.3);
    oarp_plan *plan = planned(first);
    oarp_resume(next, first, plan, (size_t[]){3});
    resolved_request resolved;
    plan_request got = settings_of(next, &resolved);
    assert_true(got.robot.turning_radius == 0.6 && !body_is_round(&got.robot.body));
    assert_true(got.zone_count == 1 && got.zones->sweep.max_speed == 0.3);
    assert_true(got.fleet->max_speed == 0.8 && got.fleet->battery_time == 900);
    assert_near(got.fleet->battery_left, 800 - oarp_plan_leg(plan, 0, 3)->time, 0.001);
    resolved_request_free(&resolved);
    oarp_plan_free(plan);
    oarp_request_free(next);
    oarp_request_free(first);
}

static oarp_request *add_named(oarp_request *request, const char *name) {
    oarp_request *robot = oarp_add_robot(request);
    oarp_set_name(robot, name);
    return robot;
}

static void resumed_robots_are_matched_by_name(void **state) {
    (void)state;
    oarp_request *first = quick_request(), *next = quick_request();
    oarp_set_place(add_named(first, "west"), OARP_PLACE_START, (oarp_point){1, 1}, 0);
    oarp_request *east = add_named(first, "east");
    oarp_set_place(east, OARP_PLACE_START, (oarp_point){9, 1}, 0);
    oarp_set(east, OARP_MAX_SPEED, 0.7);
    oarp_plan *plan = planned(first);
    const size_t reached[] = {1, 2};
    add_named(next, "east");
    oarp_resume(next, first, plan, reached);
    resolved_request resolved;
    const fleet_robot *robot = settings_of(next, &resolved).fleet;
    const oarp_leg *stop = oarp_plan_leg(plan, 1, 2);
    assert_true(robot->start.x == stop->x && robot->start.y == stop->y);
    assert_true(robot->dock.x == 9 && robot->max_speed == 0.7);
    EXPECT_REFUSAL("fleet[0].name is not in the resumed job", add_named(request, "eats"),
                   oarp_resume(request, first, plan, reached));
    resolved_request_free(&resolved);
    oarp_plan_free(plan);
    oarp_request_free(next);
    oarp_request_free(first);
}

static void what_a_caller_has_swept_is_left_out(void **state) {
    (void)state;
    oarp_request *request = quick_request(), *wide = oarp_request_new(8);
    oarp_set(wide, OARP_TOOL_LENGTH, 0);
    oarp_add_swept(request, (oarp_point){0, 4}, (oarp_point){9, 4}, 0, wide);
    oarp_request_free(wide);
    oarp_plan *plan = planned(request);
    const oarp_leg *leg;
    for (size_t i = 0; (leg = oarp_plan_leg(plan, 0, i)); i++) assert_true(leg->x > 8);
    assert_true(oarp_plan_summary(plan)->coverage > 0.99);
    oarp_plan_free(plan);
    oarp_request_free(request);
}

static void a_floor_with_nothing_in_it_is_refused(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    oarp_error error;
    assert_null(oarp_plan_request(&(oarp_floor){0}, request, &error));
    assert_int_equal(error.status, OARP_BAD_MAP);
    oarp_request_free(request);
}

static oarp_request *two_from_one_dock(void) {
    oarp_request *request = quick_request();
    oarp_set_place(request, OARP_PLACE_START, (oarp_point){1, 1}, 0);
    add_named(request, "first");
    add_named(request, "second");
    return request;
}

/* Returns how many waypoints the route waits for. */
static size_t expect_timed(const oarp_plan *plan, size_t route) {
    size_t awaited = 0, count = oarp_plan_route(plan, route)->waypoint_count;
    for (size_t i = 1; i < count; i++) {
        const oarp_timing *from = oarp_plan_timing(plan, route, i - 1);
        const oarp_leg *leg = oarp_plan_leg(plan, route, i);
        double leaves = oarp_plan_timing(plan, route, i)->clock -
                        (leg->time - oarp_plan_leg(plan, route, i - 1)->time);
        assert_true(leaves >= from->clock - 0.01);
        for (size_t k = 0; k < from->after_count; k++, awaited++)
            assert_true(
                leaves >=
                oarp_plan_timing(plan, from->after[k].route, from->after[k].waypoint)->clock -
                    0.01);
    }
    assert_null(oarp_plan_timing(plan, route, count));
    return awaited;
}

static void a_plan_has_a_clock_an_order_and_shifts(void **state) {
    (void)state;
    oarp_request *request = two_from_one_dock();
    oarp_set(request, OARP_TANK_AREA, 25);
    oarp_set(request, OARP_REFILL_TIME, 30);
    oarp_plan *plan = planned(request);
    oarp_request_free(request);
    size_t awaited = 0, routes = 0;
    while (oarp_plan_route(plan, routes)) awaited += expect_timed(plan, routes++);
    assert_true(awaited > 0 && routes > 2);
    const oarp_shift *first = oarp_plan_shift(plan, 0), *second = oarp_plan_shift(plan, 1);
    assert_int_equal(first->trips + second->trips, routes);
    assert_near(first->finish, first->driving + first->waiting + first->charging, 0.01);
    assert_true(first->charging + second->charging >= 30 * (double)(routes - 2) - 0.01);
    assert_true(oarp_plan_finish(plan) == fmax(first->finish, second->finish));
    assert_null(oarp_plan_shift(plan, 2));
    assert_null(oarp_plan_timing(plan, routes, 0));
    oarp_plan_free(plan);
}

static void a_zone_is_swept_by_its_robot_within_the_limits(void **state) {
    (void)state;
    oarp_request *request = two_from_one_dock();
    oarp_set_zone_robot(oarp_add_zone(request, "west", RECTANGLE(0, 0, 4, 8)), "second");
    oarp_add_speed_limit(request, RECTANGLE(-1, -1, 13, 9), 0.4);
    oarp_plan *plan = planned(request);
    const oarp_leg *leg;
    for (size_t r = 0; r < 2; r++) {
        bool sweeps = false;
        for (size_t i = 1; (leg = oarp_plan_leg(plan, r, i)); i++) {
            sweeps |= leg->action == OARP_COVER;
            assert_true(oarp_plan_timing(plan, r, i)->max_speed == 0.4);
        }
        assert_int_equal(sweeps, r == 1);
    }
    oarp_plan_free(plan);
    oarp_request_free(request);
}

static void a_shift_that_cannot_be_met_says_why(void **state) {
    (void)state;
    oarp_request *request = quick_request();
    oarp_set(request, OARP_TANK_AREA, 0.1);
    expect_failure(request, OARP_TANK_TOO_SMALL, "tank_area");
    request = quick_request();
    oarp_set_place(request, OARP_PLACE_START, (oarp_point){1, 1}, 0);
    oarp_set_place(request, OARP_PLACE_END, (oarp_point){9, 7}, NAN);
    oarp_set(request, OARP_DEADLINE, 2);
    expect_failure(request, OARP_DEADLINE_TOO_SHORT, "deadline");
}

static void limits_and_water_carry_over(void **state) {
    (void)state;
    oarp_request *first = quick_request(), *next = quick_request();
    oarp_set(first, OARP_TANK_AREA, 200);
    oarp_add_speed_limit(first, RECTANGLE(0, 0, 2, 8), 0.3);
    oarp_plan *plan = planned(first);
    double worked = 0;
    for (size_t i = 1; i <= 5; i++) {
        const oarp_leg *from = oarp_plan_leg(plan, 0, i - 1), *to = oarp_plan_leg(plan, 0, i);
        if (to->action == OARP_COVER) worked += hypot(to->x - from->x, to->y - from->y);
    }
    /* The same limit again, and a new one. */
    oarp_add_speed_limit(next, RECTANGLE(0, 0, 2, 8), 0.3);
    oarp_add_speed_limit(next, RECTANGLE(8, 0, 9, 8), 0.5);
    oarp_resume(next, first, plan, (size_t[]){5});
    resolved_request resolved;
    plan_request got = settings_of(next, &resolved);
    assert_true(worked > 0 && got.fleet->tank_area == 200);
    assert_near(got.fleet->tank_left, 200 - worked, 0.001);
    assert_int_equal(got.speed_limit_count, 2);
    resolved_request_free(&resolved);
    oarp_plan_free(plan);
    oarp_request_free(first);

    next = resumed(quick_request(), next);
    assert_int_equal(settings_of(next, &resolved).speed_limit_count, 2);
    resolved_request_free(&resolved);
    oarp_request_free(next);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_value_is_named),
        cmocka_unit_test(polygons_that_overlap_count_as_their_union),
        cmocka_unit_test(a_name_from_a_later_header_is_refused),
        cmocka_unit_test(settings_that_disagree_are_refused),
        cmocka_unit_test(the_first_error_is_kept_and_no_call_needs_a_check),
        cmocka_unit_test(a_part_takes_what_it_lacks_from_the_request),
        cmocka_unit_test(a_machine_that_steers_gets_arcs),
        cmocka_unit_test(a_plan_outlives_its_request_with_its_zones_and_warnings),
        cmocka_unit_test(a_caller_follows_a_plan_and_cancels_or_limits_it),
        cmocka_unit_test(resuming_needs_the_right_plan_and_comes_last),
        cmocka_unit_test(a_zones_first_sweep_does_not_count_as_its_second),
        cmocka_unit_test(a_resumed_plan_is_resumed_in_turn),
        cmocka_unit_test(keep_outs_carry_over_once_unless_they_are_replaced),
        cmocka_unit_test(a_new_keep_out_may_overlap_an_earlier_one),
        cmocka_unit_test(a_resumed_robot_keeps_its_body_its_zones_and_its_charge),
        cmocka_unit_test(resumed_robots_are_matched_by_name),
        cmocka_unit_test(a_plan_has_a_clock_an_order_and_shifts),
        cmocka_unit_test(a_zone_is_swept_by_its_robot_within_the_limits),
        cmocka_unit_test(a_shift_that_cannot_be_met_says_why),
        cmocka_unit_test(limits_and_water_carry_over),
        cmocka_unit_test(what_a_caller_has_swept_is_left_out),
        cmocka_unit_test(a_floor_with_nothing_in_it_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
