/* Files that are compiled into the program: migrations, the dashboard, the API reference. */
#ifndef OARP_SERVER_BASE_EMBEDDED_H
#define OARP_SERVER_BASE_EMBEDDED_H

#include "api/buffer.h"

typedef struct {
    const char *path; /* from the project's root */
    const char *digest;
    span bytes; /* a NUL follows */
} embedded_file;

/* Each folder's files are in order of name. Ends with a NULL path. */
extern const embedded_file embedded_files[];

#endif
