/* Bytes: a borrowed span, and a buffer that grows. */
#ifndef OARP_API_BUFFER_H
#define OARP_API_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *data;
    size_t size;
} span;

/* Starts as {0}. A NUL follows the data. After a failed allocation appends do nothing, so a writer
 * checks `failed` once, at its end. */
typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} buffer;

void buffer_append(buffer *out, const void *data, size_t size);
void buffer_text(buffer *out, const char *text);
void buffer_format(buffer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_free(buffer *out);

static inline span buffer_span(const buffer *from) { return (span){from->data, from->size}; }

#endif
