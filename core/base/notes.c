#include "core/base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

oarp_facts facts_of(const char *field, const oarp_point *at, const oarp_value *values) {
    oarp_facts facts = {.has_at = at != NULL, .at = at ? *at : (oarp_point){0}};
    (void)snprintf(facts.field, sizeof facts.field, "%s", field ? field : "");
    memcpy(facts.values, values, OARP_MAX_VALUES * sizeof *values);
    return facts;
}

void add_warning(plan_notes *notes, const char *code, oarp_facts facts, const char *format, ...) {
    if (notes->warning_count == MAX_PLAN_WARNINGS) return;
    oarp_warning *warning = &notes->warnings[notes->warning_count++];
    *warning = (oarp_warning){.code = code, .facts = facts};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
    const oarp_warning *first = notes->warnings;
    while (strcmp(first->detail, warning->detail) != 0) first++;
    if (first != warning) notes->warning_count--;
}

void add_warnings(plan_notes *notes, const plan_notes *more) {
    for (const oarp_warning *next = more->warnings; next < more->warnings + more->warning_count;
         next++)
        add_warning(notes, next->code, next->facts, "%s", next->detail);
}
