/* Turns an image's pixels into bits as they are decoded, so no image is ever held whole. */
#ifndef OARP_API_MAP_RASTER_CANVAS_H
#define OARP_API_MAP_RASTER_CANVAS_H

#include "api/map/raster/bits.h"
#include "api/map/reading.h"

/* A pixel's level is the sum of its red, green and blue, unless it is not opaque. */
enum { WHITE = 255, LEVEL_TRANSPARENT = 3 * WHITE + 1, LEVEL_COUNT };

/* What a level means. All but the first are noted only to warn of them. */
enum { PIXEL_SET = 1, PIXEL_KEPT_UNKNOWN = 2, PIXEL_PARTLY_OCCUPIED = 4 };

typedef struct {
    uint8_t meaning[LEVEL_COUNT];
    bool paint_sets; /* for a mask: any colour, and dark that is partly transparent, sets a pixel */
    unsigned seen;   /* the meanings of all pixels so far */
    uint64_t *bits;  /* laid out as in oarp_raster; the caller frees them */
    size_t columns, rows;
} canvas;

/* Checks the size against the limits. */
bool canvas_open(reading *in, canvas *sheet, size_t columns, size_t rows);

/* Every `step`th pixel of one row, from column `first` to its end. */
typedef struct {
    const uint8_t *samples;
    size_t channels; /* grey, grey and alpha, three colours, or three colours and alpha */
    size_t row;      /* counted from the top */
    size_t first, step;
} scanline;

void canvas_draw(canvas *sheet, scanline line);

bool refuse_short_image(reading *in, const canvas *sheet);

static inline size_t word_count(size_t columns, size_t rows) { return rows * row_words(columns); }

#endif
