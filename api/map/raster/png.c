/* PNG images through libpng, with no gamma correction: that would move the greys. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "api/map/raster/decoders.h"
#include "api/text.h"

enum { MAX_CHANNELS = 4 };

typedef struct {
    reading *in;
    span rest;
} png_source;

static void on_error(png_structp png, png_const_charp message) {
    png_source *source = png_get_error_ptr(png);
    refuse(source->in, "is a damaged PNG image (%s). Save or send it again.", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep out, size_t size) {
    png_source *source = png_get_io_ptr(png);
    if (size > source->rest.size) png_error(png, "it is cut short");
    memcpy(out, source->rest.data, size);
    source->rest = text_from(source->rest, size);
}

/* Left to itself, libpng hands over an interlaced image as seven small ones. */
static void draw_interlaced(png_structp png, canvas *sheet, uint8_t *samples, size_t channels) {
    for (unsigned pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++) {
        scanline line = {samples, channels, PNG_PASS_START_ROW(pass), PNG_PASS_START_COL(pass),
                         (size_t)PNG_PASS_COL_OFFSET(pass)};
        for (; line.first < sheet->columns && line.row < sheet->rows;
             line.row += (size_t)PNG_PASS_ROW_OFFSET(pass)) {
            png_read_row(png, samples, NULL);
            canvas_draw(sheet, line);
        }
    }
}

static bool draw_image(reading *in, png_structp png, png_infop info, canvas *sheet,
                       uint8_t *samples) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);         /* the canvas names ours */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* all but tRNS */
    png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    png_set_option(png, PNG_IGNORE_ADLER32, PNG_OPTION_ON); /* the chunks' CRCs cover the data */
    png_read_info(png, info);
    if (!canvas_open(in, sheet, png_get_image_width(png, info), png_get_image_height(png, info)))
        return false;
    png_set_expand(png);
    png_set_strip_16(png);
    png_read_update_info(png, info);
    size_t channels = png_get_channels(png, info);
    if (png_get_interlace_type(png, info) != PNG_INTERLACE_NONE) {
        draw_interlaced(png, sheet, samples, channels);
        return true;
    }
    for (size_t row = 0; row < sheet->rows; row++) {
        png_read_row(png, samples, NULL);
        canvas_draw(sheet, (scanline){samples, channels, row, 0, 1});
    }
    return true;
}

static bool try_drawing(reading *in, png_structp png, png_infop info, canvas *sheet,
                        uint8_t *samples) {
    if (setjmp(png_jmpbuf(png))) return false;
    return draw_image(in, png, info, sheet, samples);
}

bool png_decode(reading *in, span bytes, canvas *sheet) {
    png_source source = {in, bytes};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    uint8_t *samples = malloc((size_t)MAX_IMAGE_SIDE * MAX_CHANNELS);
    png_set_read_fn(png, &source, on_read);
    bool done =
        info && samples ? try_drawing(in, png, info, sheet, samples) : problem_no_memory(in->fault);
    free(samples);
    png_destroy_read_struct(&png, &info, NULL);
    return done;
}
