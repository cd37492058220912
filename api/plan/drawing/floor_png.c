#include "api/plan/drawing/floor_png.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

enum { POLYGON_SIDE = 2048, LONGEST_SIDE = 4096 }; /* pixels */
enum { FREE = 1, DRIVE_ONLY = 2 };                 /* a pixel's bits while it is drawn */

/* Black and white as in a ROS map; the grey is not its "unknown". */
static const unsigned char SHADES[] = {
    [0] = 0, [FREE] = 254, [DRIVE_ONLY] = 0, [FREE | DRIVE_ONLY] = 160};

typedef struct {
    unsigned char *pixels;
    size_t columns, rows;
    oarp_point corner; /* top left */
    double resolution;
} picture;

static size_t first_centre_past(double pixels, size_t count) {
    return (size_t)fmax(0, fmin(ceil(pixels - 0.5), (double)count));
}

/* Flips `bit` where the edge crosses each row. A pass along the row then fills between flips. */
static void mark_edge(picture *image, oarp_point a, oarp_point b, unsigned char bit) {
    double a_row = (image->corner.y - a.y) / image->resolution;
    double b_row = (image->corner.y - b.y) / image->resolution;
    size_t end = first_centre_past(fmax(a_row, b_row), image->rows);
    for (size_t row = first_centre_past(fmin(a_row, b_row), image->rows); row < end; row++) {
        double x = a.x + (b.x - a.x) * ((double)row + 0.5 - a_row) / (b_row - a_row);
        size_t column =
            first_centre_past((x - image->corner.x) / image->resolution, image->columns);
        if (column < image->columns) image->pixels[row * image->columns + column] ^= bit;
    }
}

static void mark_shape(picture *image, const oarp_shape *shape, unsigned char bit) {
    for (size_t i = 0; i < shape->ring_count; i++) {
        const oarp_ring *ring = &shape->rings[i];
        for (size_t j = 0; j < ring->point_count; j++)
            mark_edge(image, ring->points[j], ring->points[(j + 1) % ring->point_count], bit);
    }
}

static void fill(picture *image) {
    unsigned char *pixel = image->pixels;
    for (size_t row = 0; row < image->rows; row++) {
        unsigned inside = 0;
        for (size_t column = 0; column < image->columns; column++, pixel++) {
            inside ^= *pixel;
            *pixel = SHADES[inside];
        }
    }
}

static void encode(const picture *image, buffer *out) {
    png_image header = {.version = PNG_IMAGE_VERSION,
                        .width = (png_uint_32)image->columns,
                        .height = (png_uint_32)image->rows,
                        .format = PNG_FORMAT_GRAY,
                        .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
    void *bytes = malloc(size);
    if (bytes && png_image_write_to_memory(&header, bytes, &size, 0, image->pixels, 0, NULL))
        buffer_append(out, bytes, size);
    else
        out->failed = true;
    free(bytes);
}

void floor_png(const map *source, const floor_outline *outline, buffer *out) {
    double width = outline->most.x - outline->least.x, height = outline->most.y - outline->least.y;
    double side = fmax(width, height);
    double resolution = outline->traced ? fmax(source->floor.raster.resolution, side / LONGEST_SIDE)
                                        : side / POLYGON_SIDE;
    picture image = {.columns = (size_t)fmax(1, round(width / resolution)),
                     .rows = (size_t)fmax(1, round(height / resolution)),
                     .corner = {outline->least.x, outline->most.y},
                     .resolution = resolution};
    image.pixels = calloc(image.columns, image.rows);
    if (!image.pixels) {
        out->failed = true;
        return;
    }
    mark_shape(&image, &outline->shape, FREE);
    mark_shape(&image, &source->drive_only, DRIVE_ONLY);
    fill(&image);
    encode(&image, out);
    free(image.pixels);
}
