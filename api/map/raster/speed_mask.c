/* Nav2's speed masks. A pixel has a value from 0 to 100, which stands for the limit
 * base + multiplier * value. */
#include <stdlib.h>
#include <string.h>

#include "api/map/raster/image.h"
#include "api/map/raster/raster.h"
#include "api/map/shape.h"

enum { MOST_VALUE = 100, VALUE_BITS = 7 };

typedef struct {
    reading *in;
    const description *rules;
    double base, multiplier;
    canvas planes[VALUE_BITS]; /* each holds one bit of every pixel's value */
    canvas level;              /* the pixels of one value */
    size_t runs, corners;      /* so far */
} speed_mask;

/* The mask's YAML file does not hold them. The defaults are those of Nav2's tutorial. */
static void settle_scale(speed_mask *mask) {
    const map_options *options = mask->in->options;
    bool is_raw = mask->rules->mode == MODE_RAW;
    mask->base = options->has_speed_scale ? options->speed_base : is_raw ? 0 : MOST_VALUE;
    mask->multiplier = options->has_speed_scale ? options->speed_multiplier : is_raw ? 1 : -1;
    if (!options->has_speed_scale)
        warn_of(mask->in, "assumed_speed_scale",
                FACTS("speed_scale", NULL, {"base", mask->base}, {"multiplier", mask->multiplier}),
                "was read as a speed mask in percent, with base %g and multiplier %g. If your "
                "filter has others, give speed_scale=percent,BASE,MULTIPLIER or "
                "speed_scale=absolute,BASE,MULTIPLIER.",
                mask->base, mask->multiplier);
}

static bool decode_planes(speed_mask *mask, span image) {
    for (int bit = 0; bit < VALUE_BITS; bit++) {
        canvas *plane = &mask->planes[bit];
        mark_value_bit(plane, mask->rules, bit);
        if (!image_decode(mask->in, image, plane)) return false;
        if (plane->columns * plane->rows > MAX_SPEED_MASK_PIXELS)
            return refuse_size(mask->in, MAX_SPEED_MASK_PIXELS,
                               "is %zu x %zu pixels; the limit for a speed mask is %d in all. Save "
                               "it at a coarser resolution.",
                               plane->columns, plane->rows, MAX_SPEED_MASK_PIXELS);
    }
    return canvas_open(mask->in, &mask->level, mask->planes->columns, mask->planes->rows);
}

/* Says if any pixel has the value, which is not 0. */
static bool pick_value(speed_mask *mask, int value) {
    size_t before = mask->runs, words = word_count(mask->level.columns, mask->level.rows);
    for (size_t i = 0; i < words; i++) {
        uint64_t word = UINT64_MAX;
        for (int bit = 0; word && bit < VALUE_BITS; bit++)
            word &= value >> bit & 1 ? mask->planes[bit].bits[i] : ~mask->planes[bit].bits[i];
        mask->level.bits[i] = word;
        if (word) mask->runs += (size_t)__builtin_popcountll(word & ~(word << 1));
    }
    return mask->runs > before;
}

/* A mask is often painted on a copy of its map, whose walls and unknown space have values too. */
static bool lies_on_floor(const speed_mask *mask, bool *lies) {
    oarp_raster floor = mask->in->result->floor.raster;
    size_t bytes = word_count(floor.columns, floor.rows) * sizeof *floor.free;
    uint64_t *copy = malloc(bytes);
    if (!copy) return problem_no_memory(mask->in->fault);
    floor.free = memcpy(copy, floor.free, bytes);
    *lies = raster_apply_mask(&floor, &mask->level, mask->rules);
    free(copy);
    return true;
}

static bool refuse_corners(const speed_mask *mask) {
    return refuse_size(mask->in, MAX_SPEED_MASK_CORNERS,
                       "has speed limits with more than %d corners. Paint it in plain greys, and "
                       "save it as PNG or PGM.",
                       MAX_SPEED_MASK_CORNERS);
}

static bool trace_level(speed_mask *mask, oarp_shape *area) {
    const description *rules = mask->rules;
    bool done =
        raster_to_shape(&(oarp_raster){mask->level.bits, mask->level.columns, mask->level.rows,
                                       rules->resolution, rules->origin, rules->yaw},
                        area);
    for (size_t i = 0; done && i < area->ring_count; i++)
        mask->corners += area->rings[i].point_count;
    return done || problem_no_memory(mask->in->fault);
}

static bool add_limit(speed_mask *mask, int value) {
    bool in_percent = !mask->in->options->speed_is_absolute, on_floor = false;
    double limit = mask->base + mask->multiplier * value;
    if (!pick_value(mask, value)) return true;
    /* Tracing noise would take memory for every pixel. */
    if (mask->runs > MAX_SPEED_MASK_RUNS) return refuse_corners(mask);
    if (!lies_on_floor(mask, &on_floor)) return false;
    if (!on_floor) return true;
    if (limit <= 0 || (in_percent && limit > MOST_VALUE)) {
        warn_of(mask->in, "speed_out_of_range",
                FACTS("speed_scale", NULL, {"value", value}, {"limit", limit}),
                "has the value %d on free floor, which stands for a limit of %g. As in Nav2, that "
                "is no limit.",
                value, limit);
        return true;
    }
    map *result = mask->in->result;
    map_speed_limit *grown =
        realloc(result->speed_limits, (result->speed_limit_count + 1) * sizeof *grown);
    if (!grown) return problem_no_memory(mask->in->fault);
    result->speed_limits = grown;
    map_speed_limit *added = &grown[result->speed_limit_count++];
    *added = (map_speed_limit){.limit = limit, .in_percent = in_percent};
    return trace_level(mask, &added->area) &&
           (mask->corners <= MAX_SPEED_MASK_CORNERS || refuse_corners(mask));
}

bool speed_mask_read(reading *in, span image, const description *rules) {
    speed_mask mask = {.in = in, .rules = rules};
    settle_scale(&mask);
    bool done = decode_planes(&mask, image);
    for (int value = 1; done && value <= MOST_VALUE; value++) done = add_limit(&mask, value);
    if (done && mask.corners == 0)
        warn_of(in, "mask_empty", NO_FACTS,
                "limits the speed on no free floor. Check its origin, its mode and its "
                "thresholds.");
    for (int bit = 0; bit < VALUE_BITS; bit++) free(mask.planes[bit].bits);
    free(mask.level.bits);
    return done;
}
