#include "api/map/raster/image.h"

#include <string.h>

#include "api/map/raster/decoders.h"
#include "api/text.h"

enum { BMP_HEADER_SIZE_AT = 14, SHORTEST_IMAGE = 4 };

static bool is_pnm(span bytes) {
    if (text_starts(bytes, UTF8_MARK)) bytes = text_from(bytes, strlen(UTF8_MARK));
    const char *c = bytes.data;
    return bytes.size >= SHORTEST_IMAGE && c[0] == 'P' && c[1] >= '1' && c[1] <= '6' &&
           (text_is_space(c[2]) || c[2] == '#');
}

image_format image_format_of(span bytes) {
    if (is_pnm(bytes)) return IMAGE_PNM;
    if (text_starts(bytes, "\x89PNG\r\n\x1A\n")) return IMAGE_PNG;
    if (text_starts(bytes, "\xFF\xD8\xFF")) return IMAGE_JPEG;
    /* Text may start with BM too, but has no zeros where the size of the header stands. */
    if (bytes.size >= BMP_HEADER_SIZE_AT + 4 && memcmp(bytes.data, "BM", 2) == 0 &&
        bytes.data[BMP_HEADER_SIZE_AT + 3] == 0)
        return IMAGE_BMP;
    return IMAGE_NONE;
}

bool image_decode(reading *in, span bytes, canvas *sheet) {
    switch (image_format_of(bytes)) {
    case IMAGE_PNM: return pnm_decode(in, bytes, sheet);
    case IMAGE_PNG: return png_decode(in, bytes, sheet);
    case IMAGE_BMP: return bmp_decode(in, bytes, sheet);
    case IMAGE_JPEG: return jpeg_decode(in, bytes, sheet);
    default: return refuse(in, "is not a PGM, PNG, BMP or JPEG image. Save it as one of those.");
    }
}
