/* Names the formats that are not read, and says how to convert each. */
#ifndef OARP_API_MAP_ADVICE_H
#define OARP_API_MAP_ADVICE_H

#include "api/map/file.h"

/* NULL for a file that is read, or whose format is not known. */
const char *file_advice(const map_file *file);

#endif
