/* Errors and warnings as a client sees them. */
#ifndef OARP_API_PROBLEM_H
#define OARP_API_PROBLEM_H

#include <jansson.h>
#include <stdbool.h>

#include "core/base/notes.h"

typedef struct {
    int status;       /* HTTP */
    const char *code; /* a string literal */
    oarp_facts facts;
    bool has_lonlat; /* of facts.at */
    double lon, lat;
    bool lost_race; /* with another transaction, so the same write may succeed if it is repeated */
    char detail[640];
    char choices[4096]; /* the values that `field` may take; each ends with a NUL */
} problem;

/* Fills in the problem and returns false, so that a caller can `return problem_set(...)`. */
bool problem_set(problem *fault, int status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* 422 bad_field. The detail is the field's name, a space, and the formatted text. */
bool problem_field(problem *fault, const char *field, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These add to a problem that is set, and return false. So they chain:
 * `return problem_field(...) || problem_value(fault, "most", 9)`. A `name` is a string literal, and
 * a value that is not finite is left out. */
bool problem_value(problem *fault, const char *name, double value);
bool problem_about(problem *fault, const char *field);

/* Replaces the detail and keeps the rest. The arguments may point into *fault. */
bool problem_reword(problem *fault, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds a value that the problem's field may take, unless the list is full. */
void problem_add_choice(problem *fault, const char *choice);

bool problem_no_memory(problem *fault);
bool problem_from_core(problem *fault, const oarp_error *error);

/* {"x", "y"}, as an error or a warning has it under "at". */
json_t *place_json(oarp_point at);

/* The RFC 9457 document. */
json_t *problem_json(const problem *fault);

/* Appends {"code", "detail", "field", "at", "values"} to a list, without what the facts lack. */
bool warning_add(json_t *warnings, const char *code, oarp_facts facts, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
