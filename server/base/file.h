#ifndef OARP_SERVER_BASE_FILE_H
#define OARP_SERVER_BASE_FILE_H

#include "api/buffer.h"
#include "api/problem.h"

/* Appends a whole file. The caller frees `out`, after a failure too. */
bool file_read(const char *path, buffer *out, problem *fault);

#endif
