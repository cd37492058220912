#include "core/floor/build.h"
#include "core/machine/drive.h"
#include "core/tour/tour.h"
#include "core/travel/network.h"
#include "fixture.h"

enum { MOST_ITEMS = 9 };

static pose_router router_for(arena *memory, const oarp_floor *map, double tool_width) {
    plan_request request = plain_request(tool_width);
    const floor_model *floor = floor_model_build(memory, map, &request);
    roadmap *roads = roadmap_build(memory, floor, &(segment_list){0});
    choose_router(memory, roads, &request, NULL, 0);
    return router_create(memory, roads);
}

static point random_place(pose_router *router, generator *random) {
    for (;;) {
        point at = {14 * random_share(random), 10 * random_share(random)};
        if (region_at(router, at) != NO_REGION) return at;
    }
}

/* Held and Karp's dynamic program, over sets of items and the end by which the last was left. */
static double shortest_tour(arena *memory, cost_table *costs, uint32_t items) {
    double(*best)[2 * MOST_ITEMS] = arena_allocate(memory, (size_t)1 << items, sizeof *best);
    double shortest = INFINITY;
    for (uint32_t set = 1; set < 1U << items; set += 2) {
        for (uint32_t left = 0; left < 2 * items; left++) {
            uint32_t others = set & ~(1U << left / 2);
            best[set][left] = set == 1 && left == 1 ? 0 : INFINITY;
            for (uint32_t before = 0; left > 1 && others != set && before < 2 * items; before++)
                if (isfinite(best[others][before]))
                    best[set][left] =
                        lesser(best[set][left], best[others][before] +
                                                    cost_under(costs, before, left ^ 1, INFINITY));
            if (set + 1 == 1U << items && left > 1)
                shortest = lesser(shortest, best[set][left] + cost_under(costs, left, 0, INFINITY));
        }
    }
    return shortest;
}

ARENA_TEST(small_tours_are_optimal) {
    pose_router router = router_for(memory, &HALL, 0.6);
    generator random = {3};
    for (uint32_t trial = 0; trial < 120; trial++) {
        uint32_t items = 2 + trial % (MOST_ITEMS - 1);
        terminal ends[2 * MOST_ITEMS];
        for (uint32_t end = 0; end < 2 * items; end++)
            ends[end] = (terminal){random_place(&router, &random), PI * random_signed(&random),
                                   end < trial % 3, false, NULL};
        const uint32_t *entries =
            tour_solve(memory, &router, ends, items, (tour_options){.kicks = 200, .seed = trial});
        cost_table costs =
            cost_table_create(memory, &router, ends, 2 * items, (transit_earnings){0});
        double seconds = 0;
        uint32_t visited = 0;
        for (uint32_t i = 0; i < items; i++) {
            visited |= 1U << entries[i] / 2;
            seconds += cost_under(&costs, entries[i] ^ 1, entries[(i + 1) % items], INFINITY);
        }
        assert_int_equal(visited, (1U << items) - 1);
        assert_near(seconds, shortest_tour(memory, &costs, items), 0.01);
    }
}

ARENA_TEST(transits_are_clear_and_have_few_corners) {
    pose_router router = router_for(memory, &HALL, 1);
    generator random = {4};
    size_t detours = 0;
    for (int trial = 0; trial < 500; trial++) {
        point from = random_place(&router, &random), to = random_place(&router, &random);
        assert_true(transit_find(&router, from, to, INFINITY));
        transit_tighten(&router);
        const point *corners = router.corners.items;
        assert_true(distance(corners[0], from) == 0 && distance(LAST(&router.corners), to) == 0);
        assert_in_range(router.corners.count, 2, 5);
        for (size_t i = 1; i < router.corners.count; i++)
            assert_true(floor_clear(router.roads->floor, corners[i - 1], corners[i]));
        detours += router.corners.count > 2;
    }
    assert_in_range(detours, 100, 400);
}

ARENA_TEST(a_door_with_one_percent_to_spare_is_a_way_through) {
    for (int degrees = 0; degrees < 90; degrees++) {
        point rooms[] = {{0, 0}, {4, 0},     {4, 1.49},  {6, 1.49}, {6, 0}, {10, 0},  {10, 4},
                         {6, 4}, {6, 2.511}, {4, 2.511}, {4, 4},    {0, 4}, {-20, 20}};
        axes turned = {{0, 0}, direction_at(degrees * PI / 180)};
        /* The last point makes the longest edge, so the door lies askew in the floor's axes. */
        for (size_t i = 0; i < 12; i++) rooms[i] = out_of_axes(turned, rooms[i]);
        rooms[12] = out_of_axes(turned, (point){-20, degrees / 4.0});
        const oarp_floor map = {.shape = {&(oarp_ring){rooms, 13, false}, 1}};
        pose_router router = router_for(memory, &map, 1);
        axes frame = router.roads->floor->frame;
        assert_true(transit_find(&router, into_axes(frame, out_of_axes(turned, (point){2, 0.6})),
                                 into_axes(frame, out_of_axes(turned, (point){9, 0.6})), INFINITY));
    }
}

ARENA_TEST(a_transit_reaches_the_end_of_a_bent_nook) {
    /* The robot fits the slot in the north wall, and the shorter one that leads east from it. */
    static const point outline[] = {{0, 0},     {9, 0},     {9, 4},   {5.1, 4}, {5.1, 4.3},
                                    {6.1, 4.3}, {6.1, 5.4}, {4, 5.4}, {4, 4},   {0, 4}};
    const oarp_floor map = {.shape = {&(oarp_ring){outline, 10, false}, 1}};
    pose_router router = router_for(memory, &map, 1);
    axes frame = router.roads->floor->frame;
    point in_room = into_axes(frame, (point){1, 1}),
          in_nook = into_axes(frame, (point){5.55, 4.85});
    assert_true(transit_find(&router, in_room, in_nook, INFINITY));
}

static void the_robot_stops_only_to_turn(void **state) {
    (void)state;
    const machine robot = plain_request(1).robot;
    const corner corners[] = {{.at = {0, 0}}, {.at = {4, 0}}, {.at = {10, 0}}, {.at = {10, 0.5}}};
    double times[4];
    drive whole = drive_corners(&robot, PI / 2, corners, 4, times);
    /* A quarter turn, 10 m and its ramps, a quarter turn, and half a metre. */
    assert_near(whole.seconds, 3 + 12 + 3 + 2, 1e-9);
    assert_int_equal(whole.turns, 1);
    assert_near(times[1], 3 + 5, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_tours_are_optimal),
        cmocka_unit_test(transits_are_clear_and_have_few_corners),
        cmocka_unit_test(a_door_with_one_percent_to_spare_is_a_way_through),
        cmocka_unit_test(a_transit_reaches_the_end_of_a_bent_nook),
        cmocka_unit_test(the_robot_stops_only_to_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
