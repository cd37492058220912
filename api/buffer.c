#include "api/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `size` more bytes and the NUL. */
static bool reserve(buffer *out, size_t size) {
    if (out->failed || size > SIZE_MAX / 4 - out->size) {
        out->failed = true;
        return false;
    }
    size_t needed = out->size + size + 1;
    if (out->data && needed <= out->capacity) return true;
    size_t capacity = needed > 2 * out->capacity ? needed : 2 * out->capacity;
    char *data = realloc(out->data, capacity);
    if (!data) {
        out->failed = true;
        return false;
    }
    out->data = data;
    out->capacity = capacity;
    return true;
}

void buffer_append(buffer *out, const void *data, size_t size) {
    if (!reserve(out, size)) return;
    if (size > 0) memcpy(out->data + out->size, data, size);
    out->size += size;
    out->data[out->size] = '\0';
}

void buffer_text(buffer *out, const char *text) { buffer_append(out, text, strlen(text)); }

void buffer_format(buffer *out, const char *format, ...) {
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (size < sizeof line) {
        buffer_append(out, line, size);
    } else if (reserve(out, size)) {
        va_start(arguments, format);
        out->size += (size_t)vsnprintf(out->data + out->size, size + 1, format, arguments);
        va_end(arguments);
    }
}

void buffer_free(buffer *out) {
    free(out->data);
    *out = (buffer){0};
}
