#include "core/coverage/audit.h"
#include "core/coverage/memo.h"
#include "core/floor/build.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"
#include "core/floor/selection.h"
#include "fixture.h"

static bool holds_pixel(const region *set, long column, long row) {
    return region_holds(set, (point){(double)column + 1.5, (double)row + 1.5});
}

/* The distance to the nearest pixel that is free, or that is not, by trying them all. */
static double nearest_pixel(const oarp_raster *raster, long column, long row, bool free) {
    double nearest = INFINITY;
    for (long y = -1; y <= (long)raster->rows; y++)
        for (long x = -1; x <= (long)raster->columns; x++)
            if (raster_is_free(raster, x, y) == free)
                nearest = lesser(nearest, hypot((double)(x - column), (double)(y - row)));
    return nearest;
}

ARENA_TEST(regions_grow_and_shrink_by_true_distance) {
    generator random = {5};
    for (int trial = 0; trial < 24; trial++) {
        oarp_raster raster =
            random_raster(memory, &random, 60 + (size_t)trial % 8, 12, trial % 2 ? 0.97 : 0.03);
        region set = region_of_raster(memory, &raster);
        double radius = 1 + trial / 6.0;
        region grown = region_grown(memory, &set, radius),
               shrunk = region_shrunk(memory, &set, radius);
        for (long row = 0; row < (long)raster.rows; row++) {
            for (long column = 0; column < (long)raster.columns; column++) {
                assert_int_equal(holds_pixel(&grown, column, row),
                                 nearest_pixel(&raster, column, row, true) <= radius);
                assert_int_equal(holds_pixel(&shrunk, column, row),
                                 nearest_pixel(&raster, column, row, false) >= radius);
            }
        }
    }
}

ARENA_TEST(an_outline_encloses_its_pixels_and_never_touches_itself) {
    generator random = {6};
    for (int trial = 0; trial < 60; trial++) {
        oarp_raster raster = random_raster(memory, &random, 20, 20, 0.3 + trial / 100.0);
        region set = region_of_raster(memory, &raster);
        oarp_shape outline = region_outline(memory, &set, SAME_AXES);
        segment_list edges = {.memory = memory};
        add_shape_edges(&edges, outline, SAME_AXES);
        region again = region_inside(memory, set.lattice, &edges);
        assert_near(enclosed_area(outline), region_area(&set), 1e-9);
        assert_int_equal(again.runs.count, set.runs.count);
        assert_memory_equal(again.runs.items, set.runs.items, set.runs.count * sizeof(pixel_run));
        for (const oarp_ring *ring = outline.rings; ring < outline.rings + outline.ring_count;
             ring++)
            for (size_t i = 0; i < ring->point_count; i++)
                for (size_t k = 0; k < i; k++)
                    assert_true(distance(ring->points[i], ring->points[k]) > 0);
    }
}

static segment random_segment(generator *random, double longest) {
    point from = {20 * random_share(random), 20 * random_share(random)};
    point along = {longest * random_signed(random), longest * random_signed(random)};
    if (random_below(random, 4) == 0) along.y = 0;
    return (segment){from, plus(from, along)};
}

static double gap_to_point(const segment_list *walls, point at) {
    double nearest = INFINITY;
    for (size_t i = 0; i < walls->count; i++)
        nearest = lesser(nearest, distance(at, nearest_on_segment(walls->items[i], at)));
    return nearest;
}

static double gap_to_walls(const segment_list *walls, segment leg) {
    double nearest = INFINITY;
    for (int step = 0; step <= 400; step++)
        nearest = lesser(nearest, gap_to_point(walls, between(leg.from, leg.to, step / 400.0)));
    return nearest;
}

static void check_gaps(const wall_index *index, const segment_list *walls, segment leg,
                       double radius) {
    interval_list gaps = {.memory = walls->memory};
    walls_gaps(index, leg, PROBE_DISC, radius, &gaps);
    point direction = direction_to(leg.from, leg.to);
    for (size_t i = 0; i < gaps.count; i++) {
        segment part = {stepped(leg.from, direction, gaps.items[i].from),
                        stepped(leg.from, direction, gaps.items[i].to)};
        assert_true(gap_to_walls(walls, part) > radius - 1e-9);
        if (gaps.items[i].from > 0)
            assert_near(gap_to_walls(walls, (segment){part.from, part.from}), radius, 1e-9);
    }
    if (gaps.count > 0 && gaps.items[0].from == 0)
        assert_near(walls_reach(index, leg, radius), gaps.items[0].to, 1e-9);
}

static void check_leeway(const wall_index *index, const segment_list *walls, segment leg,
                         double radius, double wanted) {
    double leeway = walls_leeway(index, leg, radius, wanted);
    point shift = scaled(left_of(direction_to(leg.from, leg.to)), leeway);
    double gap = gap_to_walls(walls, (segment){plus(leg.from, shift), plus(leg.to, shift)});
    assert_true(gap > radius - 1e-9);
    if (leeway != wanted) assert_near(gap, radius, 0.01);
}

ARENA_TEST(walls_agree_with_brute_force) {
    generator random = {7};
    segment_list walls = {.memory = memory};
    for (int i = 0; i < 30; i++) PUSH(&walls, random_segment(&random, i % 2 ? 0.1 : 3));
    wall_index index = wall_index_build(memory, &walls, (box){{-5, -5}, {25, 25}}, 0.6);
    size_t clear = 0;
    for (int trial = 0; trial < 1000; trial++) {
        segment leg = random_segment(&random, 4);
        double radius = 0.1 + random_share(&random) / 2, gap = gap_to_walls(&walls, leg);
        if (fabs(gap - radius) < 0.01) continue;
        assert_int_equal(walls_clear(&index, leg, radius), gap > radius);
        check_gaps(&index, &walls, leg, radius);
        if (gap > radius) check_leeway(&index, &walls, leg, radius, random_signed(&random));
        clear += gap > radius;
    }
    assert_in_range(clear, 300, 800);
}

ARENA_TEST(a_disc_on_the_floor_touches_the_contacts_just_if_it_touches_a_wall) {
    generator random = {8};
    size_t touching = 0, clear = 0, wall_count = 0, contact_count = 0;
    for (int trial = 0; trial < 40; trial++) {
        oarp_raster raster = random_raster(memory, &random, 24, 24, trial % 2 ? 0.98 : 0.8);
        region set = region_of_raster(memory, &raster);
        oarp_shape outline = region_outline(memory, &set, SAME_AXES);
        segment_list walls = {.memory = memory}, contacts = {.memory = memory};
        double radius = 0.3 + 2 * random_share(&random);
        add_shape_edges(&walls, outline, SAME_AXES);
        add_contacts(&contacts, outline, radius);
        wall_count += walls.count;
        contact_count += contacts.count;
        for (int probe = 0; probe < 1500; probe++) {
            point at = {26 * random_share(&random), 26 * random_share(&random)};
            if (!region_holds(&set, at)) continue;
            double disc = radius * (probe % 2 ? 1 : 1 + random_share(&random));
            bool touches = gap_to_point(&walls, at) < disc;
            assert_int_equal(gap_to_point(&contacts, at) < disc, touches);
            *(touches ? &touching : &clear) += 1;
        }
    }
    assert_true(touching > 5000 && clear > 5000 && contact_count < wall_count);
}

static bool in_strip(segment leg, double half, point at) {
    point seen = into_axes((axes){leg.from, direction_to(leg.from, leg.to)}, at);
    return fabs(seen.y) < half && seen.x > -half && seen.x < distance(leg.from, leg.to) + half;
}

ARENA_TEST(capsules_and_strips_hold_the_pixels_whose_centres_they_cover) {
    enum { LEGS = 30 };
    const lattice pixels = {0.25, 80, 80};
    generator random = {9};
    for (int trial = 0; trial < 6; trial++) {
        double half = 0.1 + random_share(&random);
        segment_list lines = {.memory = memory};
        swept_leg legs[LEGS];
        for (int i = 0; i < LEGS; i++) {
            PUSH(&lines, random_segment(&random, i % 2 ? 0.2 : 6));
            legs[i] = (swept_leg){LAST(&lines).from, LAST(&lines).to,
                                  square_tool(2 * (half - WAYPOINT_STEP)), .curvature = 0};
        }
        region capsules = region_of_capsules(memory, pixels, &lines, half);
        region strips = region_of_strips(memory, pixels, legs, LEGS);
        for (int row = 0; row < pixels.rows; row++) {
            for (int column = 0; column < pixels.columns; column++) {
                point at = scaled((point){column + 0.5, row + 0.5}, pixels.pixel);
                bool swept = false;
                for (int i = 0; i < LEGS; i++) swept |= in_strip(lines.items[i], half, at);
                assert_int_equal(region_holds(&strips, at), swept);
                assert_int_equal(region_holds(&capsules, at), gap_to_point(&lines, at) < half);
            }
        }
    }
}

static coverage field_coverage(arena *memory, const plan_request *request) {
    static const point outline[] = {{0, 0}, {60, 0}, {60, 60}, {0, 60}};
    const oarp_floor map = {.shape = {&(oarp_ring){outline, 4, false}, 1}};
    return coverage_of_rest(memory, floor_model_build(memory, &map, request),
                            sample_table_build(memory), &request->earlier, 1, 0);
}

static double sweep(coverage *swept, segment leg, stamp_list *stamps) {
    stamps->count = 0;
    stamp_leg(swept, leg, 1, stamps);
    return (double)stamps_add(stamps).all * sample_area(swept);
}

ARENA_TEST(samples_measure_a_strip_and_see_a_hairline_at_any_angle) {
    plan_request request = plain_request(1);
    coverage swept = field_coverage(memory, &request);
    stamp_list stamps = {.memory = memory};
    for (int degrees = 0; degrees < 360; degrees += 5) {
        axes frame = {{30.3, 30.7}, direction_at(degrees * PI / 180)};
        /* Lanes 1 and 2 touch. Lanes 0 and 1 are a hundredth of the tool apart. */
        const double offsets[] = {-1.01, 0, 1, 0.5, -0.5}, halves[] = {20, 20, 20, 19, 19};
        double areas[5];
        coverage_clear(&swept);
        for (int lane = 0; lane < 5; lane++) {
            double half = lane % 2 ? halves[lane] : -halves[lane];
            areas[lane] = sweep(&swept,
                                (segment){out_of_axes(frame, (point){half, offsets[lane]}),
                                          out_of_axes(frame, (point){-half, offsets[lane]})},
                                &stamps);
        }
        assert_near(areas[0], 41, 2 * 41.0 / TILE_SAMPLES);
        assert_near(areas[3], 0, 0);
        assert_true(areas[4] > 0.39 / 4 && areas[4] < 0.39 * 2);
        assert_near((double)stamps_remove(&stamps).all * sample_area(&swept), areas[4], 0);
    }
}

ARENA_TEST(floor_swept_many_times_stays_swept) {
    plan_request request = plain_request(1);
    coverage swept = field_coverage(memory, &request);
    stamp_list stamps = {.memory = memory};
    for (int pass = 0; pass < 40; pass++)
        assert_near(sweep(&swept, (segment){{10, 10}, {20, 10}}, &stamps), pass == 0 ? 11 : 0, 0.2);
}

ARENA_TEST(a_remembered_leg_has_the_stamps_of_a_new_one) {
    plan_request request = plain_request(1);
    coverage swept = field_coverage(memory, &request);
    stamp_memo memo = stamp_memo_create(memory);
    stamp_list known = {.memory = memory}, fresh = {.memory = memory};
    generator random = {10};
    for (int trial = 0; trial < 5000; trial++) {
        generator of_leg = {random_below(&random, 600)};
        segment leg = random_segment(&of_leg, 8);
        known.count = fresh.count = 0;
        leg_shape shape = shape_between(leg.from, leg.to, 0, false);
        stamp_known_shape(&memo, &swept, &shape, &known);
        stamp_leg(&swept, leg, 1, &fresh);
        assert_int_equal(known.count, fresh.count);
        if (fresh.count) assert_memory_equal(known.items, fresh.items, fresh.count * sizeof(stamp));
    }
}

ARENA_TEST(a_door_that_only_just_fits_seals_its_room) {
    static const char rooms[] = "##################\n"
                                "#........#.......#\n"
                                "#........#.......#\n"
                                "#................#\n"
                                "#................#\n"
                                "#........#.......#\n"
                                "#........#.......#\n"
                                "##################\n";
    oarp_floor map = drawn_floor(memory, rooms, 0.5);
    plan_request request = plain_request(1);
    const floor_model *floor = floor_model_build(memory, &map, &request);
    assert_true(region_holds(&floor->target, into_axes(floor->frame, (point){2, 2})));
    assert_true(region_holds(&floor->unreachable, into_axes(floor->frame, (point){7, 2})));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_grow_and_shrink_by_true_distance),
        cmocka_unit_test(an_outline_encloses_its_pixels_and_never_touches_itself),
        cmocka_unit_test(walls_agree_with_brute_force),
        cmocka_unit_test(a_disc_on_the_floor_touches_the_contacts_just_if_it_touches_a_wall),
        cmocka_unit_test(capsules_and_strips_hold_the_pixels_whose_centres_they_cover),
        cmocka_unit_test(samples_measure_a_strip_and_see_a_hairline_at_any_angle),
        cmocka_unit_test(floor_swept_many_times_stays_swept),
        cmocka_unit_test(a_remembered_leg_has_the_stamps_of_a_new_one),
        cmocka_unit_test(a_door_that_only_just_fits_seals_its_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
