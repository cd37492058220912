#include "api/map/raster/canvas.h"

#include <stdlib.h>
#include <string.h>

bool canvas_open(reading *in, canvas *sheet, size_t columns, size_t rows) {
    if (columns == 0 || rows == 0)
        return refuse(in, "has no pixels: its size is %zu x %zu.", columns, rows);
    if (columns > MAX_IMAGE_SIDE || rows > MAX_IMAGE_SIDE ||
        (uint64_t)columns * rows > MAX_IMAGE_PIXELS)
        return refuse_size(in,
                           columns > MAX_IMAGE_SIDE || rows > MAX_IMAGE_SIDE ? MAX_IMAGE_SIDE
                                                                             : MAX_IMAGE_PIXELS,
                           "is %zu x %zu pixels; the limits are %d on a side and %d in all. Crop "
                           "it, or save it at a coarser resolution.",
                           columns, rows, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS);
    sheet->columns = columns;
    sheet->rows = rows;
    sheet->bits = calloc(rows * row_words(columns), sizeof *sheet->bits);
    return sheet->bits || problem_no_memory(in->fault);
}

/* A scanner's or a JPEG's greys are off by less than this. */
enum { LEAST_COLOUR = 16 };

static bool is_painted(const uint8_t *pixel, size_t channels) {
    int alpha = channels % 2 == 0 ? pixel[channels - 1] : WHITE;
    int red = pixel[0], green = pixel[channels < 3 ? 0 : 1], blue = pixel[channels < 3 ? 0 : 2];
    bool coloured = abs(red - green) > LEAST_COLOUR || abs(green - blue) > LEAST_COLOUR ||
                    abs(red - blue) > LEAST_COLOUR;
    return alpha > 0 && (coloured || (alpha < WHITE && green <= WHITE / 2));
}

static unsigned meaning_of(const canvas *sheet, const uint8_t *pixel, size_t channels) {
    if (sheet->paint_sets && is_painted(pixel, channels)) return PIXEL_SET;
    if (channels % 2 == 0 && pixel[channels - 1] != WHITE) return sheet->meaning[LEVEL_TRANSPARENT];
    return sheet->meaning[channels < 3 ? 3 * pixel[0] : pixel[0] + pixel[1] + pixel[2]];
}

static uint64_t pack_word(canvas *sheet, const uint8_t *pixels, size_t channels, size_t count) {
    /* Most of a map is long runs of one colour. */
    if (memcmp(pixels, pixels + channels, (count - 1) * channels) == 0) {
        unsigned meaning = meaning_of(sheet, pixels, channels);
        sheet->seen |= meaning;
        return meaning & PIXEL_SET ? low_bits(count) : 0;
    }
    uint64_t word = 0;
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned meaning = meaning_of(sheet, pixels + i * channels, channels);
        word |= (uint64_t)(meaning & PIXEL_SET) << i;
        seen |= meaning;
    }
    sheet->seen |= seen;
    return word;
}

void canvas_draw(canvas *sheet, scanline line) {
    uint64_t *words = sheet->bits + (sheet->rows - 1 - line.row) * row_words(sheet->columns);
    size_t most = line.step == 1 ? WORD_BITS : 1;
    for (size_t column = line.first; column < sheet->columns; column += most * line.step) {
        size_t count = sheet->columns - column < most ? sheet->columns - column : most;
        words[column / WORD_BITS] |= pack_word(sheet, line.samples, line.channels, count)
                                     << column % WORD_BITS;
        line.samples += count * line.channels;
    }
}

bool refuse_short_image(reading *in, const canvas *sheet) {
    return refuse(in,
                  "is cut short: it ends before the last of its %zu x %zu pixels. Send it whole; "
                  "with curl, use -F or --data-binary, not -d.",
                  sheet->columns, sheet->rows);
}
