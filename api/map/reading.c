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

bool refuse_size(reading *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    predicate said = compose(format, arguments);
    va_end(arguments);
    return problem_set(in->fault, 422, "too_large", "%.200s %s", in->subject, said.text);
}

bool refuse_vertices(reading *in) {
    return refuse_size(in, "has too many vertices; the limit is %d. Simplify its rings.",
                       MAX_VERTICES);
}

bool refuse_nesting(reading *in) {
    return refuse_size(in, "is nested too deeply; the limit is %d levels.", MAX_NESTING);
}

void warn_of(reading *in, const char *code, const char *format, ...) {
    json_t *warnings = in->result->warnings;
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (text_is(json_span(json_object_get(json_array_get(warnings, i), "code")), code)) return;
    va_list arguments;
    va_start(arguments, format);
    predicate said = compose(format, arguments);
    va_end(arguments);
    if (!warning_add(warnings, code, NO_FACTS, "%.200s %s", in->subject, said.text))
        in->warning_lost = true;
}

void set_format(reading *in, const char *format) {
    text_copy(in->result->format, sizeof in->result->format, text_span(format));
}

void add_finding(reading *in, const char *name, json_t *value) {
    if (!in->result->findings) in->result->findings = json_object();
    if (json_object_set_new(in->result->findings, name, value) != 0) in->warning_lost = true;
}
