/* The flags of `oarpd plan` that replace fields of the request. */
#ifndef OARP_SERVER_COMMANDS_PLAN_FIELDS_H
#define OARP_SERVER_COMMANDS_PLAN_FIELDS_H

#include "api/buffer.h"
#include "api/problem.h"
#include "core/library/field_table.h"

/* Starts as {0}. Strings are borrowed. */
typedef struct {
    const char *values[MOST_FIELDS]; /* in the order of FIELD_TABLE */
} plan_fields;

/* Names are the request's, with underscores. */
bool plan_field_exists(const char *name);
const char *plan_field_nearest(const char *name);
bool plan_field_given(const plan_fields *given, const char *name);

/* Prints the help for those in `robot`, or in the request itself. */
void plan_fields_describe(field_scope scope);

/* Checks the value's form. Its meaning is checked with the request. */
bool plan_field_set(plan_fields *given, const char *name, const char *value, problem *fault);

bool plan_fields_apply(const plan_fields *given, json_t *request, problem *fault);

/* "-" is standard input. The caller frees `bytes`, after a failure too. */
bool plan_read_file(const char *path, buffer *bytes, problem *fault);

#endif
