#include "api/problem.h"

#include <math.h>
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
    char name[sizeof fault->facts.field];
    char detail[DETAIL_SIZE];
    text_copy(name, sizeof name, text_span(field));
    va_list arguments;
    va_start(arguments, format);
    format_detail(detail, format, arguments);
    va_end(arguments);
    problem_set(fault, 422, "bad_field", "%s %s", name, detail);
    return problem_about(fault, name);
}

bool problem_value(problem *fault, const char *name, double value) {
    size_t count = 0;
    while (fault->facts.values[count].name) count++;
    if (count < OARP_MAX_VALUES) fault->facts.values[count] = (oarp_value){name, value};
    return false;
}

bool problem_about(problem *fault, const char *field) {
    text_copy(fault->facts.field, sizeof fault->facts.field, text_span(field));
    return false;
}

bool problem_reword(problem *fault, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_detail(fault->detail, format, arguments);
    va_end(arguments);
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
    case OARP_TANK_TOO_SMALL: return "tank_too_small";
    case OARP_DEADLINE_TOO_SHORT: return "deadline_too_short";
    case OARP_ROBOTS_BLOCKED: return "robots_blocked";
    case OARP_TOO_LARGE:
    case OARP_NO_MEMORY: return "too_large";
    case OARP_CANCELLED: return "cancelled";
    default: return NULL;
    }
}

bool problem_from_core(problem *fault, const oarp_error *error) {
    const char *code = code_of(error->status);
    problem_set(fault, code ? 422 : 500, code ? code : "internal", "%s", error->detail);
    fault->facts = error->facts;
    return false;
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

/* Finer than any figure in a plan, and coarse enough to hide the noise of arithmetic. */
static json_t *rounded_json(double value) {
    static const double STEPS = 1e9, LARGEST_EXACT = 9e15;
    if (fabs(value) < LARGEST_EXACT / STEPS) value = round(value * STEPS) / STEPS;
    bool is_whole = fabs(value) < LARGEST_EXACT && value == floor(value);
    return is_whole ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *values_json(const oarp_facts *facts) {
    json_t *values = NULL;
    for (const oarp_value *entry = facts->values; entry->name; entry++) {
        if (!isfinite(entry->value)) continue;
        if (!values) values = json_object();
        json_object_set_new(values, entry->name, rounded_json(entry->value));
    }
    return values;
}

json_t *place_json(oarp_point at) {
    return json_pack("{s:o, s:o}", "x", rounded_json(at.x), "y", rounded_json(at.y));
}

/* {"code", "detail"}, and those of "field", "at" and "values" that the facts have. */
static json_t *message_json(const char *code, const char *detail, const oarp_facts *facts) {
    json_t *at = facts->has_at ? place_json(facts->at) : NULL;
    return json_pack("{s:s, s:s, s:s*, s:o*, s:o*}", "code", code, "detail", detail, "field",
                     facts->field[0] ? facts->field : NULL, "at", at, "values", values_json(facts));
}

json_t *problem_json(const problem *fault) {
    json_t *json = json_pack("{s:s, s:s, s:i}", "type", "about:blank", "title",
                             title_of(fault->status), "status", fault->status);
    if (json_object_update_new(json, message_json(fault->code, fault->detail, &fault->facts)) !=
        0) {
        json_decref(json);
        return NULL;
    }
    if (fault->has_lonlat)
        json_object_update_new(json_object_get(json, "at"),
                               json_pack("{s:f, s:f}", "lon", fault->lon, "lat", fault->lat));
    json_object_set_new(json, "choices", choices_json(fault));
    return json;
}

bool warning_add(json_t *warnings, const char *code, oarp_facts facts, const char *format, ...) {
    char detail[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_detail(detail, format, arguments);
    va_end(arguments);
    return json_array_append_new(warnings, message_json(code, detail, &facts)) == 0;
}
