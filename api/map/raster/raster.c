#include "api/map/raster/raster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/map/framing.h"
#include "api/map/raster/image.h"
#include "api/map/shape.h"
#include "core/planner.h"

bool raster_check_pose(reading *in, const description *rules) {
    if (rules->resolution == 0)
        return refuse(in, "does not say how large a pixel is. Send a YAML file that has a "
                          "resolution, or give that option in metres, as in resolution=0.05.") ||
               problem_about(in->fault, "resolution");
    if (rules->resolution < MIN_RESOLUTION || rules->resolution > MAX_RESOLUTION)
        return refuse(in, "has a resolution of %g; it must be from %g to %g metres a pixel.",
                      rules->resolution, MIN_RESOLUTION, MAX_RESOLUTION) ||
               problem_about(in->fault, "resolution") ||
               problem_value(in->fault, "least", MIN_RESOLUTION) ||
               problem_value(in->fault, "most", MAX_RESOLUTION);
    if (!rules->has_origin)
        return refuse(in, "has no origin. Add origin: [x, y, yaw], the pose of the lower left "
                          "corner, or give the option origin=X,Y,YAW.") ||
               problem_about(in->fault, "origin");
    if (fmax(fabs(rules->origin.x), fabs(rules->origin.y)) > MAX_COORDINATE)
        return refuse(in, "has its origin at (%g, %g); the limit is %d metres.", rules->origin.x,
                      rules->origin.y, MAX_COORDINATE);
    return true;
}

bool raster_settle_pose(reading *in, description *rules) {
    const map_options *options = in->options;
    if (options->resolution > 0) rules->resolution = options->resolution;
    if (options->has_origin) {
        rules->has_origin = true;
        rules->origin = options->origin;
        rules->yaw = options->yaw;
    }
    if (rules->yaw != 0)
        warn_of(in, "origin_yaw", FACTS(NULL, NULL, {"yaw", rules->yaw}),
                "is turned by %g radians about its origin, and was read so. Nav2's costmaps "
                "ignore that yaw: check that your robot's frame agrees.",
                rules->yaw);
    return raster_check_pose(in, rules);
}

void raster_adopt(reading *in, const canvas *sheet, const description *rules) {
    in->result->floor.raster = (oarp_raster){sheet->bits,       sheet->columns, sheet->rows,
                                             rules->resolution, rules->origin,  rules->yaw};
    if (sheet->seen & PIXEL_PARTLY_OCCUPIED)
        warn_of(in, "partly_occupied", NO_FACTS,
                "has cells between free and occupied. They were not taken as floor.");
}

bool raster_from_image(reading *in, span bytes, const description *rules) {
    bool lossy = image_format_of(bytes) == IMAGE_JPEG;
    canvas sheet = {0};
    mark_free_pixels(&sheet, rules, in->options->unknown_free, lossy);
    bool done = image_decode(in, bytes, &sheet);
    raster_adopt(in, &sheet, rules);
    if (lossy)
        warn_of(in, "lossy_image", NO_FACTS,
                "is a JPEG image, which smears walls and unknown space.%s",
                in->options->unknown_free
                    ? " Use PNG or PGM if you can."
                    : " Greys near 205 were taken as unknown. Use PNG or PGM if you can.");
    else if (sheet.seen & PIXEL_KEPT_UNKNOWN)
        warn_of(in, "unknown_kept", FACTS("unknown", NULL, {"free_thresh", rules->free_threshold}),
                "has unknown space (grey 205) that free_thresh %g would make free. It was kept "
                "out of the floor; unknown=free makes it floor.",
                rules->free_threshold);
    return done && raster_despeckle(in);
}

bool bare_image_read(reading *in, span bytes) {
    set_format(in, "image");
    description rules = description_default();
    rules.has_origin = true;
    return raster_settle_pose(in, &rules) && raster_from_image(in, bytes, &rules) &&
           raster_finish(in);
}

bool raster_to_shape(const oarp_raster *raster, oarp_shape *shape) {
    oarp_shape *traced = raster_outline(raster);
    flat_shape flat = {0};
    for (size_t i = 0; traced && i < traced->ring_count; i++)
        flat_shape_add(&flat, traced->rings[i]);
    bool done = traced && shape_from_flat(&flat, shape);
    flat_shape_free(&flat);
    free(traced);
    return done;
}

/* Counts the free pixels, and finds the box around them in metres. */
static size_t measure(const oarp_raster *raster, extent *around) {
    size_t words = row_words(raster->columns);
    double c = cos(raster->yaw) * raster->resolution;
    double s = sin(raster->yaw) * raster->resolution;
    size_t total = 0;
    for (size_t row = 0; row < raster->rows; row++) {
        size_t ends[2] = {0, 0};
        for (size_t i = 0; i < words; i++) {
            uint64_t word = raster->free[row * words + i];
            if (!word) continue;
            total += word == UINT64_MAX ? WORD_BITS : (size_t)__builtin_popcountll(word);
            if (ends[1] == 0) ends[0] = i * WORD_BITS + (size_t)__builtin_ctzll(word);
            ends[1] = (i + 1) * WORD_BITS - (size_t)__builtin_clzll(word);
        }
        for (size_t corner = 0; ends[1] > 0 && corner < 4; corner++) {
            double x = (double)ends[corner % 2];
            double y = (double)row + (corner >= 2);
            extent_add(around, (oarp_point){raster->origin.x + c * x - s * y,
                                            raster->origin.y + s * x + c * y});
        }
    }
    return total;
}

static bool place(reading *in, extent around) {
    const char *crs = in->options->crs;
    if (!crs[0] || strcmp(crs, CRS_LOCAL) == 0) return choose_frame(in, CRS_LOCAL, NULL, around);
    projection *source = projection_of_crs(crs, in->fault);
    if (!source) return false;
    bool degrees = projection_takes_degrees(source);
    bool done = degrees || choose_frame(in, crs, source, around);
    projection_close(source);
    if (!done || (!degrees && !in->result->frame.lonlat_geometry)) return done;
    return problem_field(in->fault, "crs",
                         "is %s, which is not in true metres there, as a map of pixels must be. "
                         "Leave it out, and give the place of x = 0, y = 0 as datum.",
                         crs);
}

bool raster_finish(reading *in) {
    map *result = in->result;
    const oarp_raster *raster = &result->floor.raster;
    extent around = extent_empty();
    size_t pixels = measure(raster, &around);
    if (pixels == 0)
        return refuse(in, "has no free floor. White pixels are free, and cells of value 0: check "
                          "negate, the thresholds and any mask, or give unknown=free.") ||
               problem_about(in->fault, "unknown");
    const map_options *options = in->options;
    if (options->level[0] || options->field[0] || options->obstacles[0] || options->floor[0])
        warn_of(in, "option_ignored", NO_FACTS,
                "has no labels, so level, field, obstacles and floor do nothing.");
    result->free_area = (double)pixels * raster->resolution * raster->resolution;
    memcpy(result->bounds, (double[]){around.low.x, around.low.y, around.high.x, around.high.y},
           sizeof result->bounds);
    return place(in, around);
}
