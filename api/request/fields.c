#include "api/request/fields.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/json.h"
#include "api/spelling.h"
#include "api/text.h"

enum { PHRASE_SIZE = 160 };

/* Every whole number up to here is a double, and prints in 15 digits. */
static const double LARGEST_WHOLE = 1e15;
/* Rounded to 15 digits, a larger one may no longer be finite. */
static const double LARGEST_NUMBER = 1e308;

const json_t *field_get(const fields *self, const char *name) {
    const json_t *value = json_object_get(self->given, name);
    return json_is_null(value) ? NULL : value;
}

field_path field_path_of(const fields *self, const char *name) {
    field_path path = self->path;
    size_t length = strlen(path.text);
    if (length > 0 && length + 2 < sizeof path.text) path.text[length++] = '.';
    text_copy(path.text + length, sizeof path.text - length, text_span(name));
    return path;
}

static bool refuse(problem *fault, const char *path, const char *expected, const json_t *value) {
    if (json_is_string(value)) {
        span text = json_span(value);
        return problem_field(fault, path, "must be %s, not the text \"%.*s\".", expected,
                             text_quoted(text), text.data);
    }
    if (json_is_number(value))
        return problem_field(fault, path, "must be %s, not %.15g.", expected,
                             json_number_value(value));
    const char *kind = json_is_object(value)  ? "an object"
                       : json_is_array(value) ? "a list"
                       : json_is_true(value)  ? "true"
                       : json_is_false(value) ? "false"
                                              : "null";
    return problem_field(fault, path, "must be %s, not %s.", expected, kind);
}

bool field_must_be(const fields *self, const char *name, const char *expected) {
    return refuse(self->fault, field_path_of(self, name).text, expected, field_get(self, name));
}

static bool add_limits(problem *fault, double least, double most) {
    return problem_value(fault, "least", least) || problem_value(fault, "most", most);
}

bool field_out_of_range(const fields *self, const char *name, const char *expected, double least,
                        double most) {
    double value;
    field_must_be(self, name, expected);
    if (json_read_number(field_get(self, name), &value)) problem_value(self->fault, "value", value);
    return add_limits(self->fault, least, most);
}

bool fields_are_known(const fields *self, const char *const *names) {
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)self->given, name, value) {
        if (spelling_index(name, names) >= 0) continue;
        return problem_field(self->fault, field_path_of(self, name).text,
                             "is not a known field. The nearest is %s.",
                             field_path_of(self, spelling_nearest(name, names)).text);
    }
    return true;
}

static bool enter(fields *inner, const char *const *names) {
    if (!json_is_object(inner->given))
        return refuse(inner->fault, inner->path.text, "an object", inner->given);
    return fields_are_known(inner, names);
}

bool field_enter(const fields *self, const char *name, const char *const *names, fields *inner) {
    *inner = (fields){field_get(self, name), json_object(), field_path_of(self, name), self->fault};
    return field_put(self, name, inner->canonical) && enter(inner, names);
}

bool field_enter_item(const fields *self, const char *name, size_t index, const char *const *names,
                      fields *inner) {
    char item[FIELD_PATH_SIZE];
    snprintf(item, sizeof item, "%s[%zu]", name, index);
    *inner = (fields){json_array_get(field_get(self, name), index), json_object(),
                      field_path_of(self, item), self->fault};
    if (json_array_append_new(json_object_get(self->canonical, name), inner->canonical) != 0)
        return problem_no_memory(self->fault);
    return enter(inner, names);
}

bool field_list(const fields *self, const char *name, size_t least, size_t most) {
    const json_t *list = field_get(self, name);
    if (!json_is_array(list)) return field_must_be(self, name, "a list");
    if (json_array_size(list) < least || json_array_size(list) > most)
        return problem_field(self->fault, field_path_of(self, name).text,
                             "must have from %zu to %zu items, not %zu.", least, most,
                             json_array_size(list)) ||
               problem_value(self->fault, "value", (double)json_array_size(list)) ||
               add_limits(self->fault, (double)least, (double)most);
    return field_put(self, name, json_array());
}

bool field_put(const fields *self, const char *name, json_t *value) {
    return json_object_set_new(self->canonical, name, value) == 0 || problem_no_memory(self->fault);
}

bool field_require(const fields *self, const char *name, const char *example) {
    return field_get(self, name) || problem_field(self->fault, field_path_of(self, name).text,
                                                  "is required, as in \"%s\": %s.", name, example);
}

bool field_number(const fields *self, const char *name, field_range range, double fallback) {
    const json_t *given = field_get(self, name);
    if (!given)
        return field_put(self, name, isnan(fallback) ? json_null() : canonical_number(fallback));
    double value;
    if (json_read_number(given, &value) && value >= range.least &&
        value <= fmin(range.most, LARGEST_NUMBER))
        return field_put(self, name, canonical_number(value));
    char expected[PHRASE_SIZE];
    snprintf(expected, sizeof expected, "a number from %.12g to %.12g%s", range.least,
             fmin(range.most, LARGEST_NUMBER), range.unit);
    return field_out_of_range(self, name, expected, range.least, range.most);
}

bool field_whole(const fields *self, const char *name, json_int_t most) {
    const json_t *given = field_get(self, name);
    if (!given) return field_put(self, name, json_integer(0));
    json_int_t value = -1;
    double real;
    if (json_is_integer(given))
        value = json_integer_value(given);
    else if (json_read_number(given, &real) && real == floor(real) && fabs(real) < LARGEST_WHOLE)
        value = (json_int_t)real;
    if (value >= 0 && value <= most) return field_put(self, name, json_integer(value));
    char expected[PHRASE_SIZE];
    snprintf(expected, sizeof expected, "a whole number from 0 to %" JSON_INTEGER_FORMAT, most);
    return field_out_of_range(self, name, expected, 0, (double)most);
}

bool is_word(const json_t *value, const char *word) {
    return text_is(text_trim(json_span(value)), word);
}

bool field_choice(const fields *self, const char *name, const char *const *choices) {
    const json_t *given = field_get(self, name);
    for (const char *const *choice = choices; *choice; choice++)
        if (is_word(given, *choice)) return field_put(self, name, json_string(*choice));
    char expected[PHRASE_SIZE];
    spelling_list(expected, sizeof expected, choices);
    field_must_be(self, name, expected);
    for (; *choices; choices++) problem_add_choice(self->fault, *choices);
    return false;
}

bool field_text(const fields *self, const char *name, size_t most_bytes) {
    const json_t *given = field_get(self, name);
    if (!given) return field_put(self, name, json_null());
    if (!json_is_string(given)) return field_must_be(self, name, "text");
    if (json_string_length(given) > most_bytes)
        return problem_field(self->fault, field_path_of(self, name).text,
                             "has %zu bytes; the limit is %zu.", json_string_length(given),
                             most_bytes) ||
               problem_value(self->fault, "value", (double)json_string_length(given)) ||
               problem_value(self->fault, "most", (double)most_bytes);
    return field_put(self, name, json_deep_copy(given));
}

bool field_name(const fields *self, const char *name, size_t most_bytes) {
    return field_require(self, name, "\"Ward 3\"") && field_text(self, name, most_bytes) &&
           (text_trim(json_span(field_get(self, name))).size > 0 ||
            problem_field(self->fault, field_path_of(self, name).text, "is empty."));
}

json_t *canonical_number(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    value = strtod(digits, NULL);
    bool whole = value == floor(value) && fabs(value) < LARGEST_WHOLE;
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

double number_or(const json_t *object, const char *name, double absent) {
    const json_t *value = json_object_get(object, name);
    return json_is_number(value) ? json_number_value(value) : absent;
}
