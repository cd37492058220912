#include "server/base/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool file_read(const char *path, buffer *out, problem *fault) {
    FILE *file = fopen(path, "rb");
    char chunk[BUFSIZ];
    while (file && !feof(file) && !ferror(file) && !out->failed)
        buffer_append(out, chunk, fread(chunk, 1, sizeof chunk, file));
    bool read = file && !ferror(file) && !out->failed;
    if (!read) problem_set(fault, 404, "not_found", "Cannot read %s: %s.", path, strerror(errno));
    if (file) fclose(file);
    return read;
}
