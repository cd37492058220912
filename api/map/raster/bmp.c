/* Uncompressed Windows bitmaps of 1 to 32 bits a pixel. */
#include <stdlib.h>
#include <string.h>

#include "api/map/raster/decoders.h"

/* Offsets in the file. */
enum {
    PIXELS_AT = 10,
    HEADER_AT = 14,
    WIDTH_AT = 18,
    HEIGHT_AT = 22,
    DEPTH_AT = 28,
    COMPRESSION_AT = 30,
    COLOURS_AT = 46,
    MASKS_AT = 54
};

enum { SHORTEST_HEADER = 40, HEADER_WITH_ALPHA = 56, PLAIN = 0, BIT_FIELDS = 3, CHANNELS = 4 };

typedef struct {
    const uint8_t *data;
    size_t size, depth, palette_at, colour_count;
    uint32_t masks[CHANNELS]; /* red, green, blue, alpha */
} bmp;

/* Bytes past the end read as 0. */
static uint32_t number_at(const bmp *file, size_t offset, size_t bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < bytes && offset + i < file->size; i++)
        value |= (uint32_t)file->data[offset + i] << 8 * i;
    return value;
}

static bool read_layout(reading *in, bmp *file) {
    static const uint32_t five_bits[CHANNELS] = {0x7C00, 0x03E0, 0x001F, 0};
    static const uint32_t eight_bits[CHANNELS] = {0xFF0000, 0xFF00, 0xFF, 0};
    size_t header = number_at(file, HEADER_AT, 4);
    uint32_t compression = number_at(file, COMPRESSION_AT, 4);
    size_t depth = file->depth = number_at(file, DEPTH_AT, 2);
    bool indexed = depth == 1 || depth == 2 || depth == 4 || depth == 8;
    bool masked = compression == BIT_FIELDS && (depth == 16 || depth == 32);
    if (header < SHORTEST_HEADER || (compression != PLAIN && !masked) ||
        (!indexed && depth != 16 && depth != 24 && depth != 32))
        return refuse(in, "is a compressed or unusual BMP image. Save it as PNG.");

    memcpy(file->masks, depth == 16 ? five_bits : eight_bits, sizeof file->masks);
    for (size_t i = 0; masked && i < (header >= HEADER_WITH_ALPHA ? 4U : 3U); i++)
        file->masks[i] = number_at(file, MASKS_AT + 4 * i, 4);
    file->palette_at = HEADER_AT + header;
    file->colour_count = number_at(file, COLOURS_AT, 4);
    if (indexed && file->colour_count == 0) file->colour_count = (size_t)1 << depth;
    if (file->palette_at + (indexed ? 4 * file->colour_count : 0) > number_at(file, PIXELS_AT, 4))
        return refuse(in, "is a damaged BMP image: its pixels overlap its header. Save it again.");
    return true;
}

static uint8_t channel_of(uint32_t colour, uint32_t mask) {
    if (mask == 0) return WHITE;
    int shift = __builtin_ctz(mask);
    uint64_t value = (colour & mask) >> shift;
    uint64_t most = mask >> shift;
    return (uint8_t)(most == WHITE ? value : (value * WHITE + most / 2) / most);
}

static bool convert_row(const bmp *file, size_t offset, size_t columns, uint8_t *samples) {
    for (size_t column = 0; column < columns; column++) {
        size_t bit = column * file->depth;
        uint32_t colour = number_at(file, offset + bit / 8, (file->depth + 7) / 8);
        if (file->depth <= 8) {
            size_t index = colour >> (8 - file->depth - bit % 8) & ((1U << file->depth) - 1);
            if (index >= file->colour_count) return false;
            colour = number_at(file, file->palette_at + 4 * index, 3);
        }
        for (size_t i = 0; i < CHANNELS; i++) *samples++ = channel_of(colour, file->masks[i]);
    }
    return true;
}

bool bmp_decode(reading *in, span bytes, canvas *sheet) {
    bmp file = {.data = (const uint8_t *)bytes.data, .size = bytes.size};
    int64_t height = (int32_t)number_at(&file, HEIGHT_AT, 4); /* negative if the top is first */
    if (!read_layout(in, &file) ||
        !canvas_open(in, sheet, number_at(&file, WIDTH_AT, 4), (size_t)llabs(height)))
        return false;
    size_t start = number_at(&file, PIXELS_AT, 4);
    size_t stride = (sheet->columns * file.depth + 31) / 32 * 4;
    if (start + (uint64_t)stride * sheet->rows > file.size) return refuse_short_image(in, sheet);

    uint8_t *samples = malloc(sheet->columns * CHANNELS);
    if (!samples) return problem_no_memory(in->fault);
    bool done = true;
    for (size_t i = 0; done && i < sheet->rows; i++) {
        size_t row = height < 0 ? i : sheet->rows - 1 - i;
        done = convert_row(&file, start + i * stride, sheet->columns, samples);
        if (done) canvas_draw(sheet, (scanline){samples, CHANNELS, row, 0, 1});
    }
    free(samples);
    return done || refuse(in, "is a damaged BMP image: a colour is not in its palette.");
}
