/* Tells a file's kind from its content. */
#ifndef OARP_API_MAP_SNIFF_H
#define OARP_API_MAP_SNIFF_H

#include "api/map/file.h"

/* Sets the file's kind, and decodes it if it is text. Fails only for want of memory. */
bool file_sniff(map_file *file);

#endif
