/* The storeys that a feature is on, as in "1", "0;1" or "0-3". */
#ifndef OARP_API_MAP_VECTOR_LEVELS_H
#define OARP_API_MAP_VECTOR_LEVELS_H

#include <jansson.h>

#include "api/buffer.h"

/* An empty list is on every level. */
bool levels_meet(const char *one, const char *other);

/* Adds each level of the list to a set of names. */
void levels_note(json_t *names, const char *list);

#endif
