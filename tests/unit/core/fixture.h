/* What the core's tests share: an arena, small floors, and a plain request. */
#ifndef OARP_TESTS_CORE_FIXTURE_H
#define OARP_TESTS_CORE_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail

#include "core/base/arena.h"
#include "core/base/random.h"
#include "core/planner.h"

/* cmocka's own comparison is in single precision. */
#define assert_near(value, expected, tolerance) assert_true(is_near(value, expected, tolerance))
bool is_near(double value, double expected, double tolerance);

/* Defines a cmocka test whose body has an arena, `memory`, and must not fail in it. */
#define ARENA_TEST(name)                                                                           \
    static void name##_body(arena *memory);                                                        \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        oarp_error error = in_arena(name##_body);                                                  \
        assert_string_equal(error.detail, "");                                                     \
    }                                                                                              \
    static void name##_body(arena *memory)

oarp_error in_arena(void (*body)(arena *memory));

/* A raster from text, top row first: '#' is a wall and all else is free. */
oarp_floor drawn_floor(arena *memory, const char *drawing, double resolution);

/* Pixels that are each free by chance. */
oarp_raster random_raster(arena *memory, generator *random, size_t columns, size_t rows,
                          double free);

bool raster_is_free(const oarp_raster *raster, long column, long row);

/* 12 by 8 m, with a pillar from (5, 3) to (7, 5). */
extern const oarp_floor HALL;

/* One round robot at 1 m/s with no start, fast effort, and "auto" coverage. */
plan_request plain_request(double tool_width);
fleet_robot robot_at(double x, double y);

#endif
