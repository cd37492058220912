/* Sets of names from a file, to show to its owner. A set is the keys of a JSON object. */
#ifndef OARP_API_MAP_VECTOR_NAMES_H
#define OARP_API_MAP_VECTOR_NAMES_H

#include "api/map/reading.h"

/* Leaves out an empty name, and any past MAX_LISTED. */
void names_add(json_t *names, span name);

json_t *names_json(const json_t *names);

typedef struct {
    char text[320];
} name_phrase;

/* "a", "b" and "c"; or as many as fit, "and more". */
name_phrase names_phrase(const json_t *names);

/* Makes the names the choices of the fault, which is already set. Returns false. */
bool names_offer(const json_t *names, const char *option, problem *fault);

/* Gives a warning, which may be NULL, the names as its "choices". */
void names_list_in(json_t *warning, const json_t *names);

#endif
