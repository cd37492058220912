/* What each grey means, after ROS's map_server. Where it would free unknown space, we do not. */
#include <stdlib.h>

#include "api/map/raster/description.h"

enum {
    UNKNOWN_GREY = 205,
    JPEG_SMEAR = 24, /* half way from the unknown grey to the free one, 254 */
    RAW_OCCUPIED = 100
};

typedef enum { FREE, PARTLY_OCCUPIED, OCCUPIED, UNKNOWN } occupancy;

description description_default(void) {
    return (description){.free_threshold = 0.196, .occupied_threshold = 0.65};
}

static int raw_value(int level) { return (level + 1) / 3; }

static occupancy raw_occupancy(const description *rules, int level) {
    int value = raw_value(level);
    if (value <= rules->most_raw_free) return FREE;
    if (value < RAW_OCCUPIED) return PARTLY_OCCUPIED;
    return value == RAW_OCCUPIED ? OCCUPIED : UNKNOWN;
}

/* The level as it would be without `negate`. */
static int lightness(const description *rules, int level) {
    return rules->negate ? 3 * WHITE - level : level;
}

static double darkness(const description *rules, int level) {
    return (3 * WHITE - lightness(rules, level)) / (3.0 * WHITE);
}

static occupancy occupancy_of(const description *rules, int level) {
    if (level == LEVEL_TRANSPARENT) return UNKNOWN;
    if (rules->mode == MODE_RAW) return raw_occupancy(rules, level);
    double p = darkness(rules, level);
    /* Releases differ on a grey that equals a threshold. Each tie goes to the safe side. */
    if (p < rules->free_threshold || p == 0) return FREE;
    if (p >= rules->occupied_threshold) return OCCUPIED;
    return rules->mode == MODE_SCALE ? PARTLY_OCCUPIED : UNKNOWN;
}

void mark_free_pixels(canvas *sheet, const description *rules, bool unknown_free, bool lossy) {
    for (int level = 0; level < LEVEL_COUNT; level++) {
        occupancy state = occupancy_of(rules, level);
        bool unknown_grey =
            rules->mode != MODE_RAW &&
            abs(lightness(rules, level) - 3 * UNKNOWN_GREY) <= (lossy ? 3 * JPEG_SMEAR : 0);
        uint8_t meaning = 0;
        if (state == FREE) meaning = unknown_grey && !unknown_free ? PIXEL_KEPT_UNKNOWN : PIXEL_SET;
        if (state == UNKNOWN && unknown_free) meaning = PIXEL_SET;
        if (state == PARTLY_OCCUPIED) meaning = PIXEL_PARTLY_OCCUPIED;
        sheet->meaning[level] = meaning;
    }
}

void mark_occupied_pixels(canvas *sheet, const description *rules) {
    sheet->paint_sets = true;
    for (int level = 0; level < LEVEL_COUNT; level++) {
        occupancy state = occupancy_of(rules, level);
        sheet->meaning[level] = state == OCCUPIED ? PIXEL_SET : 0;
    }
}

static int grid_value(const description *rules, int level) {
    occupancy state = occupancy_of(rules, level);
    if (state != PARTLY_OCCUPIED) return state == OCCUPIED ? RAW_OCCUPIED : 0;
    if (rules->mode == MODE_RAW) return raw_value(level);
    return (int)rint(RAW_OCCUPIED * (darkness(rules, level) - rules->free_threshold) /
                     (rules->occupied_threshold - rules->free_threshold));
}

void mark_value_bit(canvas *sheet, const description *rules, int bit) {
    for (int level = 0; level < LEVEL_COUNT; level++)
        sheet->meaning[level] = grid_value(rules, level) >> bit & 1 ? PIXEL_SET : 0;
}
