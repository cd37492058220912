#include "api/map/reading.h"

#include <stdarg.h>
#include <stdio.h>

#include "api/json.h"
#include "api/text.h"

typedef struct {
    char text[sizeof((problem){0}).detail];
} predicate;

__attribute__((format(printf, 1, 0))) static predicate compose(const char *format,
                                                               va_list arguments) {
    predicate made;
    if (vsnprintf(made.text, sizeof made.text, format, arguments) < 0) made.text[0] = '\0';
    return made;
}

bool refuse(reading *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    predicate said = compose(format, arguments);
    va_end(arguments);
    return problem_set(in->fault, 422, "bad_map", "%.200s %s", in->subject, said.text);
}

bool refuse_size(reading *in, double limit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    predicate said = compose(format, arguments);
    va_end(arguments);
    problem_set(in->fault, 422, "too_large", "%.200s %s", in->subject, said.text);
    return problem_value(in->fault, "limit", limit);
}

bool refuse_vertices(reading *in) {
    return refuse_size(in, MAX_VERTICES,
                       "has too many vertices; the limit is %d. Simplify its rings.", MAX_VERTICES);
}

bool refuse_nesting(reading *in) {
    return refuse_size(in, MAX_NESTING, "is nested too deeply; the limit is %d levels.",
                       MAX_NESTING);
}

json_t *warn_of(reading *in, const char *code, oarp_facts facts, const char *format, ...) {
    json_t *warnings = in->result->warnings;
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (text_is(json_span(json_object_get(json_array_get(warnings, i), "code")), code))
            return NULL;
    va_list arguments;
    va_start(arguments, format);
    predicate said = compose(format, arguments);
    va_end(arguments);
    if (warning_add(warnings, code, facts, "%.200s %s", in->subject, said.text))
        return json_array_get(warnings, json_array_size(warnings) - 1);
    in->warning_lost = true;
    return NULL;
}

void set_format(reading *in, const char *format) {
    text_copy(in->result->format, sizeof in->result->format, text_span(format));
}

void add_finding(reading *in, const char *name, json_t *value) {
    if (!in->result->findings) in->result->findings = json_object();
    if (json_object_set_new(in->result->findings, name, value) != 0) in->warning_lost = true;
}
