/* Users' bytes on their way into text, numbers, JSON and messages. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "api/json.h"
#include "api/text.h"

#define BYTES(literal) ((span){(literal), sizeof(literal) - 1})

static void assert_decodes(span bytes, const char *expected) {
    buffer storage = {0};
    span text = text_decode(bytes, &storage);
    assert_int_equal(text.size, strlen(expected));
    assert_memory_equal(text.data, expected, text.size);
    buffer_free(&storage);
}

static void every_encoding_becomes_utf8(void **state) {
    (void)state;
    assert_decodes(BYTES("\xEF\xBB\xBFx\xC3\xA9"), "xé");
    assert_decodes(BYTES("x\xE9\x80"), "xé€");
    assert_decodes(BYTES("\xFF\xFEx\0\x3D\xD8\x00\xDE"), "x\U0001F600");
    assert_decodes(BYTES("\xFE\xFF\0x\0\xE9"), "xé");
    assert_decodes(BYTES("x\0y\0"), "xy");
    assert_decodes(BYTES("\xFF\xFE\0\0x\0\0\0"), "x");
    assert_decodes(BYTES("\xFF\xFE\x3D\xD8x\0y"), "\uFFFDx\uFFFD");
    assert_decodes(BYTES("\xFF\xFE"), "");
    assert_decodes(BYTES("\0x\0y"), "xy");
    assert_decodes(BYTES("\0\0\xFE\xFF\0\0\0x"), "x");
    assert_decodes(BYTES("\xEF\xBB\xBFx\xE9y\xC3\xA9\xE2\x80"), "xéyéâ€");
}

/* A guess by the frequency of letters gets these wrong. */
static void one_accent_among_numbers_is_kept(void **state) {
    (void)state;
    assert_decodes(BYTES("Küche"), "Küche");
    assert_decodes(BYTES("S\xFC\x64;52.00012;5.00034"), "Süd;52.00012;5.00034");
}

static void overlong_forms_and_surrogates_are_not_utf8(void **state) {
    (void)state;
    assert_true(text_is_utf8(BYTES("\xF4\x8F\xBF\xBF")));
    assert_false(text_is_utf8(BYTES("\xF4\x90\x80\x80")));
    assert_false(text_is_utf8(BYTES("\xC0\xAF")));
    assert_false(text_is_utf8(BYTES("\xED\xA0\x80")));
    assert_false(text_is_utf8(BYTES("\xE2\x82")));
}

static void only_finite_decimals_are_numbers(void **state) {
    (void)state;
    double value = 0;
    assert_true(text_number(BYTES(" -5e-2\n"), &value) && value == -0.05);
    assert_true(text_number(BYTES("+.5"), &value) && value == 0.5);
    assert_true(text_number((span){"123", 2}, &value) && value == 12);
    const char *others[] = {"", "-", ".", "1e", "1,5", "0x10", "nan", "inf", "1e999", "1 2"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        assert_false(text_number(text_span(others[i]), &value));
}

static void a_detail_is_cut_between_characters(void **state) {
    (void)state;
    buffer euros = {0};
    for (int i = 0; i < 400; i++) buffer_text(&euros, "€");
    for (int shift = 0; shift < 3; shift++) {
        problem fault;
        problem_field(&fault, euros.data, "%.*s\xFF%s", shift, "xx", euros.data);
        json_t *document = problem_json(&fault);
        assert_non_null(document);
        assert_non_null(strstr(fault.detail, "ÿ€"));
        assert_string_equal(fault.detail + strlen(fault.detail) - strlen("€"), "€");
        json_decref(document);
    }
    buffer_free(&euros);
}

static const char *outcome_of(const char *text, size_t max_values) {
    problem fault = {.code = "parsed"};
    json_decref(json_parse(text_span(text), "The text", max_values, &fault));
    return fault.code;
}

static void json_is_bounded_before_it_is_parsed(void **state) {
    (void)state;
    assert_string_equal(outcome_of("[1, 2, 3]", 3), "parsed");
    assert_string_equal(outcome_of("[1, 2, 3, 4]", 3), "too_large");
    assert_string_equal(outcome_of("[\"\\\",,,[[[\"]", 1), "parsed");
    assert_string_equal(outcome_of("{\"a\": 1, \"a\": 2}", 9), "bad_json");
    assert_string_equal(outcome_of("\"\\", 9), "bad_json");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_becomes_utf8),
        cmocka_unit_test(one_accent_among_numbers_is_kept),
        cmocka_unit_test(overlong_forms_and_surrogates_are_not_utf8),
        cmocka_unit_test(only_finite_decimals_are_numbers),
        cmocka_unit_test(a_detail_is_cut_between_characters),
        cmocka_unit_test(json_is_bounded_before_it_is_parsed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
