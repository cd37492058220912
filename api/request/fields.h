/* Checks the fields of one JSON object and copies them, or their defaults, to its canonical twin.
 * A field that is null counts as absent, and a number may be in quotes.
 * Each function returns false once it has set the fault. */
#ifndef OARP_API_REQUEST_FIELDS_H
#define OARP_API_REQUEST_FIELDS_H

#include "api/problem.h"

enum { FIELD_PATH_SIZE = sizeof((problem){0}).facts.field, MAX_ID_BYTES = 200 };

typedef struct {
    char text[FIELD_PATH_SIZE];
} field_path;

typedef struct {
    const json_t *given;
    json_t *canonical;
    field_path path; /* of the object; empty at the top */
    problem *fault;
} fields;

typedef struct {
    double least, most;
    const char *unit; /* with its leading space, or "" */
} field_range;

/* NULL if the field is absent. */
const json_t *field_get(const fields *self, const char *name);

/* The name as the client knows it: "fleet[1].start.x". */
field_path field_path_of(const fields *self, const char *name);

/* Says what the field must be, and what it is instead. */
bool field_must_be(const fields *self, const char *name, const char *expected);

/* The same for a number, whose limits the fault then carries. */
bool field_out_of_range(const fields *self, const char *name, const char *expected, double least,
                        double most);

/* The object has no fields but `names`, a list that ends with NULL. */
bool fields_are_known(const fields *self, const char *const *names);

/* Steps into the object in a field, and gives it a canonical twin. */
bool field_enter(const fields *self, const char *name, const char *const *names, fields *inner);

/* The same for an item of a list whose twin field_list has made. */
bool field_enter_item(const fields *self, const char *name, size_t index, const char *const *names,
                      fields *inner);

bool field_list(const fields *self, const char *name, size_t least, size_t most);

/* Takes over `value`. NULL means that making it failed. */
bool field_put(const fields *self, const char *name, json_t *value);

/* `example` shows a good value. */
bool field_require(const fields *self, const char *name, const char *example);

/* A fallback of NAN makes the default null. */
bool field_number(const fields *self, const char *name, field_range range, double fallback);

/* From 0, which is the default. */
bool field_whole(const fields *self, const char *name, json_int_t most);

/* Letter case and white space around the word do not count. */
bool is_word(const json_t *value, const char *word);

/* `choices` is a list that ends with NULL. The field must be there. */
bool field_choice(const fields *self, const char *name, const char *const *choices);

bool field_text(const fields *self, const char *name, size_t most_bytes);

/* Text that is required, and is more than white space. */
bool field_name(const fields *self, const char *name, size_t most_bytes);

/* One spelling for each number, and one that survives being stored as text. */
json_t *canonical_number(double value);

/* A number of a canonical object, or `absent` where it is null. */
double number_or(const json_t *object, const char *name, double absent);

#endif
