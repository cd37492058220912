#include "core/report/check.h"
#include "core/report/check_shift.h"
#include "fixture.h"

typedef struct {
    const oarp_floor *map;
    plan_request request;
    const point *corners;
    size_t count;
} trial;

static void run_check(arena *memory, void *argument) {
    const trial *own = argument;
    oarp_leg waypoints[8];
    for (size_t i = 0; i < own->count; i++)
        waypoints[i] = (oarp_leg){.x = own->corners[i].x, .y = own->corners[i].y};
    check_routes(memory, own->map, &own->request,
                 &(oarp_route){.waypoints = waypoints, .waypoint_count = own->count}, 1);
}

static bool passes(arena *memory, trial own) {
    oarp_error error;
    return arena_guard(memory, run_check, &own, &error);
}

#define PASSES(...)                                                                                \
    passes(memory, (trial){map, request, (const point[]){__VA_ARGS__},                             \
                           sizeof((const point[]){__VA_ARGS__}) / sizeof(point)})

/* The floor is the hall, and the clearance half a metre. */
static void check_hall(arena *memory, const oarp_floor *map) {
    plan_request request = plain_request(1);
    assert_true(PASSES({0.5, 2.5}, {11.5, 2.5}, {11.5, 7.5}));
    assert_false(PASSES({0.5, 2.501}, {11.5, 2.501}));
    assert_false(PASSES({1, 4}, {11, 4}));
    assert_false(PASSES({3, 4.3}, {6.3, 1}));
    assert_false(PASSES({5.6, 4}, {6.4, 4}));
    assert_false(PASSES({-5, 4}, {-3, 4}));
    assert_false(PASSES({1, 1}, {NAN, 1}));

    assert_true(PASSES({3, 0.1}, {3, 0.6}, {3, 2}, {4, 0.6}, {4, 0}));
    assert_false(PASSES({3, 0.1}, {3, 2}));
    assert_false(PASSES({3, 2}, {3, 0.6}, {3, 0.1}, {3, 0.6}, {3, 2}));
    assert_false(PASSES({3, -0.1}, {3, 0.6}, {3, 2}));

    const point pallet[] = {{1, 5}, {4, 5}, {4, 7.5}, {1, 7.5}};
    request.keep_out = (oarp_shape){&(oarp_ring){pallet, 4, false}, 1};
    assert_true(PASSES({1, 4.5}, {4, 4.5}));
    assert_false(PASSES({1, 4.6}, {4, 4.6}));
    assert_false(PASSES({2, 6}, {3.2, 6}));

    request.robot.body.clearance = 0;
    assert_true(PASSES({1, 2.999}, {11, 2.999}));
    assert_false(PASSES({4, 4.1}, {6.1, 2}));

    request.robot.tool_bar = tool_bar_of(&request.robot.body, &request.robot.tool);
    assert_true(PASSES({1, 2.5}, {11, 2.5}));
    assert_false(PASSES({1, 2.502}, {11, 2.502}));
    assert_true(PASSES({9, 2}, {11.9, 2}));
    assert_false(PASSES({9, 2}, {11.9, 2}, {9, 1}));
}

ARENA_TEST(the_check_refuses_bad_routes_on_polygons) { check_hall(memory, &HALL); }

ARENA_TEST(the_check_refuses_bad_routes_on_a_raster) {
    oarp_floor map = drawn_floor(memory,
                                 "............\n"
                                 "............\n"
                                 "............\n"
                                 ".....##.....\n"
                                 ".....##.....\n"
                                 "............\n"
                                 "............\n"
                                 "............\n",
                                 1);
    check_hall(memory, &map);
}

/* Two robots whose legs cross in the middle. */
typedef struct {
    plan_request request;
    fleet_robot robots[2];
    oarp_timing timings[2][2];
} crossing;

static void check_crossing(arena *memory, void *argument) {
    crossing *shift = argument;
    const oarp_leg east[] = {{.x = 1, .y = 5}, {9, 5, .action = OARP_COVER}};
    const oarp_leg north[] = {{5, 1, .yaw = PI / 2}, {5, 9, PI / 2, .action = OARP_COVER}};
    const oarp_route routes[] = {{0, .duration = 10, .waypoints = east, .waypoint_count = 2},
                                 {1, .duration = 10, .waypoints = north, .waypoint_count = 2}};
    oarp_timing *timings[] = {shift->timings[0], shift->timings[1]};
    shift->request.fleet = shift->robots;
    shift->request.fleet_size = 2;
    check_shift(memory, &shift->request,
                &(oarp_plan){.routes = routes, .route_count = 2, .timings = timings});
}

static bool is_sound(arena *memory, crossing shift) {
    oarp_error error;
    return arena_guard(memory, check_crossing, &shift, &error);
}

ARENA_TEST(the_check_refuses_bad_shifts) {
    const oarp_waypoint_id first_done = {0, 1}, second_done = {1, 1};
    const crossing good = {
        plain_request(1),
        {robot_at(1, 5), robot_at(5, 1)},
        {{{.clock = 0}, {.clock = 10}}, {{.after = &first_done, .after_count = 1}, {.clock = 20}}}};
    assert_true(is_sound(memory, good));

    crossing spoiled[6] = {good, good, good, good, good, good};
    spoiled[0].timings[1][0].after_count = 0;
    spoiled[1].timings[0][0] = (oarp_timing){.after = &second_done, .after_count = 1};
    spoiled[2].request.separation = 3.1;
    spoiled[3].request.deadline = 19;
    spoiled[4].robots[1].tank_area = 7.9;
    spoiled[5].robots[0].battery_time = 9.9;
    for (size_t i = 0; i < 6; i++) assert_false(is_sound(memory, spoiled[i]));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_check_refuses_bad_routes_on_polygons),
        cmocka_unit_test(the_check_refuses_bad_routes_on_a_raster),
        cmocka_unit_test(the_check_refuses_bad_shifts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
