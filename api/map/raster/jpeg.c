/* JPEG images through libjpeg. */
#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

#include "api/map/raster/decoders.h"

/* A progressive image is held whole, and each of its scans walks all of it. Real ones have ten. */
enum { MAX_PROGRESSIVE_BYTES = 1 << 30, MAX_SCANS = 64 };

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    reading *in;
} jpeg_source;

static void on_error(j_common_ptr jpeg) {
    jpeg_source *source = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    if (jpeg->err->msg_code == JERR_NO_BACKING_STORE)
        refuse_size(source->in, MAX_PROGRESSIVE_BYTES,
                    "is a progressive JPEG image that needs over %d MiB. Use PNG.",
                    MAX_PROGRESSIVE_BYTES >> 20);
    else
        refuse(source->in, "cannot be read as a JPEG image (%s). Save it as PNG.", message);
    longjmp(source->escape, 1);
}

/* libjpeg only warns of a cut or damaged file, and makes up the pixels. */
static void on_message(j_common_ptr jpeg, int level) {
    if (level < 0) on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg) {
    jpeg_source *source = jpeg->client_data;
    if (source->jpeg.input_scan_number <= MAX_SCANS) return;
    refuse_size(source->in, MAX_SCANS, "is a JPEG image of more than %d scans. Save it as PNG.",
                MAX_SCANS);
    longjmp(source->escape, 1);
}

static bool draw_image(jpeg_source *source, span bytes, canvas *sheet) {
    struct jpeg_decompress_struct *jpeg = &source->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &source->progress;
    jpeg->mem->max_memory_to_use = MAX_PROGRESSIVE_BYTES;
    jpeg_mem_src(jpeg, (const unsigned char *)bytes.data, bytes.size);
    jpeg_read_header(jpeg, TRUE);
    if (!canvas_open(source->in, sheet, jpeg->image_width, jpeg->image_height)) return false;
    jpeg->out_color_space = jpeg->num_components == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_start_decompress(jpeg);
    JDIMENSION channels = (JDIMENSION)jpeg->output_components;
    JSAMPARRAY samples =
        jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * channels, 1);
    for (size_t row = 0; row < sheet->rows; row++) {
        jpeg_read_scanlines(jpeg, samples, 1);
        canvas_draw(sheet, (scanline){samples[0], channels, row, 0, 1});
    }
    return true;
}

static bool try_drawing(jpeg_source *source, span bytes, canvas *sheet) {
    if (setjmp(source->escape)) return false;
    return draw_image(source, bytes, sheet);
}

bool jpeg_decode(reading *in, span bytes, canvas *sheet) {
    jpeg_source source = {.in = in, .progress.progress_monitor = on_progress};
    source.jpeg.err = jpeg_std_error(&source.errors);
    source.jpeg.client_data = &source;
    source.errors.error_exit = on_error;
    source.errors.emit_message = on_message;
    bool done = try_drawing(&source, bytes, sheet);
    jpeg_destroy_decompress(&source.jpeg);
    return done;
}
