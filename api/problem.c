#include "api/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"

enum { DETAIL_SIZE = sizeof((problem){0}).detail };

/* Details quote what users sent, so they may hold any bytes and may have to be cut. */
__attribute__((format(printf, 2, 0))) static void format_detail(char *detail, const char *format,
                                                                va_list arguments) {
    char raw[DETAIL_SIZE + 4]; /* a character that is cut here would not have fitted anyway */
    if (vsnprintf(raw, sizeof raw, format, arguments) < 0) raw[0] = '\0';
    text_copy(detail, DETAIL_SIZE, text_span(raw));
}

bool problem_set(problem *fault, int status, const char *code, const char *format, ...) {
    problem made = {.status = status, .code = code}; /* the arguments may point into *fault */
    va_list arguments;
    va_start(arguments, format);
    format_detail(made.detail, format, arguments);
    va_end(arguments);
    *fault = made;
    return false;
}

bool problem_field(problem *fault, const char *field, const char *format, ...) {
    char name[sizeof fault->field];
    char detail[DETAIL_SIZE];
    text_copy(name, sizeof name, text_span(field));
    va_list arguments;
    va_start(arguments, format);
    format_detail(detail, format, arguments);
    va_end(arguments);
    problem_set(fault, 422, "bad_field", "%s %s", name, detail);
    memcpy(fault->field, name, sizeof name);
    return false;
}

void problem_add_choice(problem *fault, const char *choice) {
    size_t used = 0, size = strlen(choice) + 1;
    while (fault->choices[used]) used += strlen(fault->choices + used) + 1;
    if (used + size < sizeof fault->choices) memcpy(fault->choices + used, choice, size);
}

bool problem_no_memory(problem *fault) {
    return problem_set(fault, 422, "too_large",
                       "There is not enough memory for this. Try a smaller map or a wider tool.");
}

static const char *code_of(oarp_status status) {
    switch (status) {
    case OARP_BAD_FIELD: return "bad_field";
    case OARP_BAD_MAP: return "bad_map";
    case OARP_NO_ROOM: return "no_room";
    case OARP_START_BLOCKED: return "start_blocked";
    case OARP_END_BLOCKED: return "end_blocked";
    case OARP_BATTERY_TOO_SMALL: return "battery_too_small";
    case OARP_TOO_LARGE:
    case OARP_NO_MEMORY: return "too_large";
    case OARP_CANCELLED: return "cancelled";
    default: return NULL;
    }
}

bool problem_from_core(problem *fault, const oarp_error *error) {
    const char *code = code_of(error->status);
    return problem_set(fault, code ? 422 : 500, code ? code : "internal", "%s", error->detail);
}

/* With the type "about:blank", RFC 9457 wants the status's own phrase as the title. */
static const char *title_of(int status) {
    switch (status) {
    case 400: return "Bad Request";
    case 401: return "Unauthorized";
    case 403: return "Forbidden";
    case 404: return "Not Found";
    case 405: return "Method Not Allowed";
    case 408: return "Request Timeout";
    case 409: return "Conflict";
    case 412: return "Precondition Failed";
    case 413: return "Content Too Large";
    case 422: return "Unprocessable Content";
    case 429: return "Too Many Requests";
    case 503: return "Service Unavailable";
    default: return status < 500 ? "Bad Request" : "Internal Server Error";
    }
}

static json_t *choices_json(const problem *fault) {
    json_t *list = fault->choices[0] ? json_array() : NULL;
    for (const char *choice = fault->choices; *choice; choice += strlen(choice) + 1)
        json_array_append_new(list, json_string(choice));
    return list;
}

json_t *problem_json(const problem *fault) {
    return json_pack("{s:s, s:s, s:i, s:s, s:s, s:s*, s:o*}", "type", "about:blank", "title",
                     title_of(fault->status), "status", fault->status, "code", fault->code,
                     "detail", fault->detail, "field", fault->field[0] ? fault->field : NULL,
                     "choices", choices_json(fault));
}

bool warning_add(json_t *warnings, const char *code, const char *format, ...) {
    char detail[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_detail(detail, format, arguments);
    va_end(arguments);
    json_t *warning = json_pack("{s:s, s:s}", "code", code, "detail", detail);
    return json_array_append_new(warnings, warning) == 0;
}
