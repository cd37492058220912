#include "core/base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void add_warning(plan_notes *notes, const char *code, const char *format, ...) {
    if (notes->warning_count == MAX_PLAN_WARNINGS) return;
    oarp_warning *warning = &notes->warnings[notes->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
    const oarp_warning *first = notes->warnings;
    while (strcmp(first->detail, warning->detail) != 0) first++;
    if (first != warning) notes->warning_count--;
}
