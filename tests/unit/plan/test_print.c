#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "api/plan/print.h"
#include "core/base/geometry.h"

static void expect_text(buffer *out, const char *expected) {
    assert_false(out->failed);
    assert_string_equal(out->data, expected);
    buffer_free(out);
}

static void numbers_are_short_and_plain(void **state) {
    (void)state;
    const struct {
        double value;
        int places;
        const char *text;
    } cases[] = {{0, 4, "0"},
                 {-0.00004, 4, "0"},
                 {0.00005, 4, "0.0001"},
                 {-0.5, 4, "-0.5"},
                 {100, 4, "100"},
                 {9.99996, 4, "10"},
                 {0.1 + 0.2, 9, "0.3"},
                 {120, 0, "120"},
                 {-179.000000001, 9, "-179.000000001"},
                 {5334100.0625, 4, "5334100.0625"},
                 {1e18, 4, "1000000000000000000"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        buffer out = {0};
        print_number(&out, "", cases[i].value, cases[i].places);
        expect_text(&out, cases[i].text);
    }
}

/* The plan's figures are measured on its rounded waypoints, so printing must not move them. */
static void rounded_metres_read_back_exactly(void **state) {
    (void)state;
    for (int64_t steps = -100000000000; steps < 100000000000; steps += 9999991) {
        double metres = (double)steps / 1e4;
        buffer out = {0};
        print_number(&out, "", metres, METRE_PLACES);
        assert_true(strtod(out.data, NULL) == metres);
        buffer_free(&out);
    }
}

static void what_is_no_number_fails_the_buffer(void **state) {
    (void)state;
    buffer out = {0};
    print_number(&out, "", NAN, METRE_PLACES);
    assert_true(out.failed);
    buffer_free(&out);
}

static void a_yaw_never_passes_pi(void **state) {
    (void)state;
    buffer out = {0};
    print_yaw(&out, "", PI);
    print_yaw(&out, " ", -PI);
    print_yaw(&out, " ", 1.5 * PI);
    expect_text(&out, "3.141592 -3.141592 -1.570796");
}

static void markup_stays_text(void **state) {
    (void)state;
    buffer out = {0};
    print_markup(&out, "", "<a&\"b\">\x01\xEF\xBF\xBF\xC3\xA9");
    expect_text(&out, "&#60;a&#38;&#34;b&#34;&#62; \xC3\xA9");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_are_short_and_plain),
                                       cmocka_unit_test(rounded_metres_read_back_exactly),
                                       cmocka_unit_test(what_is_no_number_fails_the_buffer),
                                       cmocka_unit_test(a_yaw_never_passes_pi),
                                       cmocka_unit_test(markup_stays_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
