/* Coordinates as people type them in a spreadsheet. */
#ifndef OARP_API_MAP_VECTOR_CELLS_H
#define OARP_API_MAP_VECTOR_CELLS_H

#include "api/buffer.h"

/* The decimal mark that the cell proves, '.' or ','; else 0. "1,234" proves none. */
char cell_decimal_mark(span cell);

/* The other mark, a space or an apostrophe may stand between thousands. */
bool cell_metres(span cell, char mark, double *value);

/* Also as 52.1 N, or as degrees, minutes and seconds. `sides` is "NS" or "EW". */
bool cell_degrees(span cell, const char *sides, double *value);

#endif
