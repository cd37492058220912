/* jansson behind guards: text in any common encoding, and bounds on depth and memory. */
#ifndef OARP_API_JSON_H
#define OARP_API_JSON_H

#include <jansson.h>

#include "api/buffer.h"
#include "api/problem.h"

enum { MAX_JSON_DEPTH = 64 };

/* Returns NULL with 400 bad_json, or with 422 too_large past `max_values` values or MAX_JSON_DEPTH
 * levels. A value takes up to 240 bytes of memory. `subject` opens the message: "The request". */
json_t *json_parse(span bytes, const char *subject, size_t max_values, problem *fault);

/* Appends compact JSON, with keys in the order they were set and numbers to 15 digits. */
bool json_write(buffer *out, const json_t *value);

/* A JSON string, whatever the bytes are. */
json_t *json_text(span bytes);

/* The text of a JSON string; empty for any other value, and for NULL. */
span json_span(const json_t *string);

/* A number, or a string that holds one. */
bool json_read_number(const json_t *value, double *number);

#endif
