#include "api/json.h"

#include "api/text.h"

/* The place of the quote that closes the string which opens at `at`. */
static size_t end_of_string(span text, size_t at) {
    for (at++; at < text.size && text.data[at] != '"'; at++)
        if (text.data[at] == '\\') at++;
    return at;
}

/* jansson has no limit on memory, and one on depth that is far too high. */
static bool check_size(span text, const char *subject, size_t max_values, problem *fault) {
    size_t depth = 0;
    size_t values = 0;
    for (size_t at = 0; at < text.size; at++) {
        char c = text.data[at];
        bool opens = c == '[' || c == '{';
        if (c == '"') at = end_of_string(text, at);
        if ((c == ']' || c == '}') && depth > 0) depth--;
        if (opens && ++depth > MAX_JSON_DEPTH)
            return problem_set(fault, 422, "too_large",
                               "%s is nested too deeply; the limit is %d levels.", subject,
                               MAX_JSON_DEPTH) ||
                   problem_value(fault, "limit", MAX_JSON_DEPTH);
        if ((opens || c == ',') && ++values > max_values)
            return problem_set(fault, 422, "too_large",
                               "%s holds too many JSON values; the limit is %zu. Simplify its "
                               "outlines, or leave out what is not needed.",
                               subject, max_values) ||
                   problem_value(fault, "limit", max_values);
    }
    return true;
}

static json_t *parse_utf8(span text, const char *subject, problem *fault) {
    if (text_trim(text).size == 0) {
        problem_set(fault, 400, "bad_json", "%s is empty; send a JSON object.", subject);
        return NULL;
    }
    json_error_t error;
    json_t *value =
        json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    if (value) return value;
    if (json_error_code(&error) == json_error_out_of_memory)
        problem_no_memory(fault);
    else if (json_error_code(&error) == json_error_null_character) {
        problem_set(fault, 400, "bad_json",
                    "%s has \\u0000 at line %d, column %d; no text may hold it.", subject,
                    error.line, error.column);
        problem_value(fault, "line", error.line);
        problem_value(fault, "column", error.column);
    } else {
        problem_set(fault, 400, "bad_json", "%s is not valid JSON at line %d, column %d: %s.",
                    subject, error.line, error.column, error.text);
        problem_value(fault, "line", error.line);
        problem_value(fault, "column", error.column);
    }
    return NULL;
}

json_t *json_parse(span bytes, const char *subject, size_t max_values, problem *fault) {
    buffer storage = {0};
    span text = text_decode(bytes, &storage);
    json_t *value = NULL;
    if (storage.failed)
        problem_no_memory(fault);
    else if (check_size(text, subject, max_values, fault))
        value = parse_utf8(text, subject, fault);
    buffer_free(&storage);
    return value;
}

static int append(const char *text, size_t size, void *out) {
    buffer_append(out, text, size);
    return ((buffer *)out)->failed ? -1 : 0;
}

bool json_write(buffer *out, const json_t *value) {
    size_t flags = JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15);
    if (json_dump_callback(value, append, out, flags) != 0) out->failed = true;
    return !out->failed;
}

json_t *json_text(span bytes) {
    buffer storage = {0};
    span text = bytes.size > 0 && text_is_utf8(bytes) ? bytes : text_decode(bytes, &storage);
    json_t *string = storage.failed ? NULL : json_stringn(text.data, text.size);
    buffer_free(&storage);
    return string;
}

span json_span(const json_t *string) { return text_span(json_string_value(string)); }

bool json_read_number(const json_t *value, double *number) {
    if (!json_is_number(value)) return text_number(json_span(value), number);
    *number = json_number_value(value);
    return true;
}
