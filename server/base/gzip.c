#include "server/base/gzip.h"

#include <limits.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = MAX_WBITS + 16, MEMORY_LEVEL = 8, QUICK_LEVEL = 3 };

static bool pump(z_stream *stream, int (*step)(z_streamp, int), int flush, span in, buffer *out) {
    if (in.size > UINT_MAX) return false;
    stream->next_in = (const Bytef *)in.data;
    stream->avail_in = (uInt)in.size;
    int status = Z_OK;
    while (status == Z_OK && !out->failed) {
        Bytef chunk[32768];
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        status = step(stream, flush);
        buffer_append(out, chunk, sizeof chunk - stream->avail_out);
    }
    stream->next_out = NULL;
    return status == Z_STREAM_END && !out->failed;
}

bool gzip_pack(span plain, buffer *out) {
    z_stream stream = {0};
    int status = deflateInit2(&stream, QUICK_LEVEL, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL,
                              Z_DEFAULT_STRATEGY);
    bool done = status == Z_OK && pump(&stream, deflate, Z_FINISH, plain, out);
    deflateEnd(&stream);
    return done;
}

bool gzip_unpack(span packed, buffer *out) {
    z_stream stream = {0};
    bool done = inflateInit2(&stream, GZIP_WINDOW) == Z_OK &&
                pump(&stream, inflate, Z_NO_FLUSH, packed, out);
    inflateEnd(&stream);
    return done;
}
