/* Files in a zip. */
#ifndef OARP_API_PLAN_EXPORTS_FARM_ARCHIVE_H
#define OARP_API_PLAN_EXPORTS_FARM_ARCHIVE_H

#include "api/buffer.h"

typedef struct {
    const char *path;
    buffer bytes;
} archive_file;

/* Frees the files. Equal ones give equal bytes. A file that has failed marks `out` as failed. */
void archive_write(archive_file *files, size_t count, buffer *out);

#endif
