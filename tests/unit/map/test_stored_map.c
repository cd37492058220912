/* Databases keep maps for ever, so these bytes, which the first release wrote, must never change.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "api/map/map.h"
#include "api/map/shape.h"
#include "core/base/geometry.h"

static const char pixels[] =
    "6f6172706d6170314d01000000000000070100000000000028b52ffd644d00cd070066d3392160679c0385d7eaef"
    "c254b64f102d0a1b11215306713c8dc6f7afc146a220082d01310030002e0006c2b110554092c23a94b10e653812"
    "80651cd8617b0f2b57c622b0ebb626765b71f565d471678fea342baeae675f47dfa5cc73af15ba9a1e159c3deab8"
    "0e2f733525eb48d8a33657c94208ec8f9b4becce13b55dbdd1859bb3c35e2eb5e20a8104ed69aa84d1657c58d184"
    "4f5dd3cee45846464ab67dfdc4842ef5ec8dd3b8edea904689e718d77cf66dbc5c3ab0c31362fa82bbcd68261c44"
    "56b8b31f165876b1248334caa88b98dbfc189770409d087949383808342017c36cba9d50a10c04006d2352cecc30"
    "f27584a2ae70066a59b0f23000000000000000320000000000000028b52ffd24302d0100c8000000000000084000"
    "4000e03f00f00040000000000000d03f04002b29401b40e0011c017cf06e6310000000000000001d000000000000"
    "0028b52ffd241081000005000000000000000300000000000000b536f1cd00000000000000000d00000000000000"
    "28b52ffd240001000099e9d85100000000000000000d0000000000000028b52ffd240001000099e9d85100000000"
    "000000000d0000000000000028b52ffd240001000099e9d85100000000000000000d0000000000000028b52ffd24"
    "0001000099e9d851";

static const char polygons[] =
    "6f6172706d617031b4000000000000009b0000000000000028b52ffd24b4750400a28a201e60679c3185dfbedd50"
    "5a3a26c8a49b541141102a2c0c8c72538000008e0bcf434098335ae4cd87689027767202831d9fa190278835b09a"
    "32df7393386f9ab28a2de24b6959b95a143dbe931a2c9d27cdd869c86740147088008a438487080b7972ac851d3e"
    "022a06b96e5381dd867cb765985a5bc0ce15558d21df87f355ba76020200d04a228aae7006553634663000000000"
    "000000150000000000000028b52ffd243045000010000001009b000b7416850200000000000000000d0000000000"
    "000028b52ffd240001000099e9d8511800000000000000210000000000000028b52ffd2418a50000600600060007"
    "00000000000000020060e001600197a7a1d290000000000000004b0000000000000028b52ffd2490f50100040200"
    "00000000002440004000282020404000f03f000040f03f000000000000f03f0d0060e00a057003b408e60024ee74"
    "19741baa0420b09217348c812323c6482c0800000000000000150000000000000028b52ffd240841000006000000"
    "000000000349a0113000000000000000200000000000000028b52ffd24309d000058000000000000284000244002"
    "0033417180231e89dd2a";

static buffer from_hex(const char *hex) {
    buffer bytes = {0};
    for (; *hex; hex += 2) {
        uint8_t byte = (uint8_t)strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
        buffer_append(&bytes, &byte, 1);
    }
    return bytes;
}

static map *decoded(const char *hex) {
    buffer bytes = from_hex(hex);
    problem fault;
    map *stored = map_decode(buffer_span(&bytes), &fault);
    buffer_free(&bytes);
    assert_non_null(stored);
    return stored;
}

static void a_stored_raster_is_read(void **state) {
    (void)state;
    map *stored = decoded(pixels);
    const oarp_raster *raster = &stored->floor.raster;
    assert_true(raster->columns == 3 && raster->rows == 2);
    assert_true(raster->free[0] == 5 && raster->free[1] == 3);
    assert_true(raster->resolution == 0.5 && raster->yaw == 0.25);
    assert_true(raster->origin.x == 1 && raster->origin.y == 2);
    assert_true(stored->frame.has_datum && stored->frame.datum.lon == 13.5);
    assert_int_equal(json_array_size(stored->warnings), 1);
    assert_false(stored->dock.present);
    map_free(stored);
}

static void stored_polygons_are_read(void **state) {
    (void)state;
    map *stored = decoded(polygons);
    assert_null(stored->floor.raster.free);
    assert_int_equal(stored->floor.shape.ring_count, 3);
    assert_true(enclosed_area(stored->floor.shape) == 33.5 &&
                enclosed_area(stored->drive_only) == 2);
    assert_true(stored->free_area == 31.5 && stored->bounds[2] == 12);
    assert_true(stored->dock.has_yaw && stored->dock.point.x == 3 && stored->dock.yaw == 0.5);
    assert_string_equal(stored->format, "openmower");
    map_free(stored);
}

static void a_cut_or_newer_map_is_refused(void **state) {
    (void)state;
    buffer bytes = from_hex(polygons);
    problem fault;
    for (size_t size = 0; size < bytes.size; size++)
        assert_null(map_decode((span){bytes.data, size}, &fault));
    bytes.data[strlen("oarpmap")]++;
    assert_null(map_decode(buffer_span(&bytes), &fault));
    assert_string_equal(fault.code, "internal");
    buffer_free(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stored_raster_is_read),
        cmocka_unit_test(stored_polygons_are_read),
        cmocka_unit_test(a_cut_or_newer_map_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
