/* Netpbm images, P1 to P6: see pbm(5), pgm(5) and ppm(5). */
#include <stdlib.h>
#include <string.h>

#include "api/map/raster/decoders.h"
#include "api/text.h"

enum { MAX_MAXVAL = 65535 };

typedef struct {
    const uint8_t *at, *end;
    bool plain, bitmap; /* samples are text; samples are bits, with 1 for black */
    size_t channels, maxval;
} pnm;

static void skip_comment(pnm *file) {
    if (file->at == file->end || *file->at != '#') return;
    while (file->at < file->end && *file->at != '\n' && *file->at != '\r') file->at++;
}

static void skip_blanks(pnm *file) {
    for (skip_comment(file); file->at < file->end && text_is_space((char)*file->at);
         skip_comment(file))
        file->at++;
}

static bool take_integer(pnm *file, size_t most_digits, size_t *value) {
    skip_blanks(file);
    size_t digits = 0;
    *value = 0;
    for (; digits < most_digits && file->at < file->end && text_is_digit((char)*file->at);
         digits++) {
        size_t digit = (size_t)(*file->at++ - '0');
        *value = *value < UINT32_MAX / 10 ? *value * 10 + digit : UINT32_MAX;
    }
    return digits > 0;
}

static size_t row_bytes(const pnm *file, size_t columns) {
    if (file->bitmap) return (columns + 7) / 8;
    return columns * file->channels * (file->maxval > WHITE ? 2 : 1);
}

/* One blank ends the header, as the first pixel may look like another. Windows writes two. */
static bool start_binary(reading *in, pnm *file, const canvas *sheet) {
    size_t needed = sheet->rows * row_bytes(file, sheet->columns);
    skip_comment(file);
    size_t left = (size_t)(file->end - file->at);
    if (left <= needed) return refuse_short_image(in, sheet);
    file->at += left >= needed + 2 && memcmp(file->at, "\r\n", 2) == 0 ? 2 : 1;
    const uint8_t *after = file->at + needed;
    span extra = text_trim((span){(const char *)after, (size_t)(file->end - after)});
    if (extra.size == 0) return true;
    return refuse(in,
                  "has %zu bytes more than its %zu x %zu pixels take, so its header is wrong or "
                  "it was copied as text. Save or copy it again.",
                  extra.size, sheet->columns, sheet->rows);
}

static bool take_sample(pnm *file, size_t index, size_t *value) {
    if (file->plain) return take_integer(file, file->bitmap ? 1 : SIZE_MAX, value);
    if (file->bitmap)
        *value = file->at[index / 8] >> (7 - index % 8) & 1U;
    else if (file->maxval > WHITE)
        *value = (size_t)file->at[2 * index] << 8 | file->at[2 * index + 1];
    else
        *value = file->at[index];
    return true;
}

static uint8_t grey_of(const pnm *file, size_t value) {
    if (file->bitmap) return value ? 0 : WHITE;
    /* Tools widen the unknown grey to 205 * 257 or to 205 * 256. The high byte suits both. */
    if (file->maxval == MAX_MAXVAL) return (uint8_t)(value >> 8);
    return (uint8_t)((value * WHITE + file->maxval / 2) / file->maxval);
}

static bool convert_row(reading *in, pnm *file, const canvas *sheet, uint8_t *greys) {
    for (size_t i = 0; i < sheet->columns * file->channels; i++) {
        size_t value = 0;
        if (!take_sample(file, i, &value))
            return file->at == file->end
                       ? refuse_short_image(in, sheet)
                       : refuse(in, "has a pixel that is not a whole number. Save it again.");
        if (value > file->maxval)
            return refuse(in, "has a pixel of %zu, above its maximum of %zu. Save it again.", value,
                          file->maxval);
        greys[i] = grey_of(file, value);
    }
    return true;
}

static bool draw_rows(reading *in, pnm *file, canvas *sheet) {
    uint8_t *greys = malloc(sheet->columns * file->channels);
    if (!greys) return problem_no_memory(in->fault);
    bool ready = !file->plain && file->maxval == WHITE;
    bool done = true;
    for (size_t row = 0; done && row < sheet->rows; row++) {
        done = ready || convert_row(in, file, sheet, greys);
        if (done)
            canvas_draw(sheet, (scanline){ready ? file->at : greys, file->channels, row, 0, 1});
        if (!file->plain) file->at += row_bytes(file, sheet->columns);
    }
    free(greys);
    size_t extra = 0;
    if (done && file->plain && take_integer(file, 1, &extra))
        return refuse(in, "has more than the %zu x %zu pixels of its header. Save it again.",
                      sheet->columns, sheet->rows);
    return done;
}

bool pnm_decode(reading *in, span bytes, canvas *sheet) {
    if (text_starts(bytes, UTF8_MARK)) bytes = text_from(bytes, strlen(UTF8_MARK));
    int type = bytes.data[1] - '1';
    pnm file = {.at = (const uint8_t *)bytes.data + 2,
                .end = (const uint8_t *)bytes.data + bytes.size,
                .plain = type < 3,
                .bitmap = type % 3 == 0,
                .channels = type % 3 == 2 ? 3 : 1,
                .maxval = 1};
    size_t columns = 0;
    size_t rows = 0;
    if (!take_integer(&file, SIZE_MAX, &columns) || !take_integer(&file, SIZE_MAX, &rows) ||
        (!file.bitmap && !take_integer(&file, SIZE_MAX, &file.maxval)))
        return refuse(in, "has a broken header: width, height and maximum must follow P%d.",
                      type + 1);
    if (file.maxval == 0 || file.maxval > MAX_MAXVAL)
        return refuse(in, "gives %zu as its maximum; that must be from 1 to %d.", file.maxval,
                      MAX_MAXVAL);
    return canvas_open(in, sheet, columns, rows) &&
           (file.plain || start_binary(in, &file, sheet)) && draw_rows(in, &file, sheet);
}
