#include "api/multipart.h"

#include <string.h>

#include "api/text.h"

enum { MAX_BOUNDARY = 200, MAX_HEADER_BYTES = 8192 };

bool multipart_is_form(const char *content_type) {
    return text_starts(text_trim(text_span(content_type)), "multipart/");
}

/* The offset of the first `mark`, or the text's size. */
static size_t offset_of(span text, char mark) {
    const char *found = text.size > 0 ? memchr(text.data, mark, text.size) : NULL;
    return found ? (size_t)(found - text.data) : text.size;
}

/* Takes a line off the front, and gives it without its ending. */
static span take_line(span *text) {
    span line = {text->data, offset_of(*text, '\n')};
    *text = text_from(*text, line.size + 1);
    if (line.size > 0 && line.data[line.size - 1] == '\r') line.size--;
    return line;
}

/* Takes a token or a quoted string off the front. Only \" is an escape: some clients send Windows
 * paths as they are. */
static void take_value(span *text, char value[FORM_NAME_SIZE]) {
    char raw[FORM_NAME_SIZE];
    bool quoted = text_starts(*text, "\"");
    size_t at = quoted, size = 0;
    for (; at < text->size && text->data[at] != (quoted ? '"' : ';'); at++) {
        if (quoted && text_starts(text_from(*text, at), "\\\"")) at++;
        if (size < sizeof raw) raw[size++] = text->data[at];
    }
    text_copy(value, FORM_NAME_SIZE, quoted ? (span){raw, size} : text_trim((span){raw, size}));
    *text = text_from(*text, at);
}

/* Finds `name` in a header such as `form-data; name="file"; filename="a.pgm"`. */
static void find_parameter(span header, const char *name, char value[FORM_NAME_SIZE]) {
    while ((header = text_from(header, offset_of(header, ';') + 1)).size > 0) {
        span key = {header.data, offset_of(header, '=')};
        header = text_trim(text_from(header, key.size + 1));
        take_value(&header, value);
        if (text_is(text_trim(key), name)) return;
    }
    *value = '\0';
}

static bool read_part(span text, form_part *part) {
    *part = (form_part){0};
    const char *begin = text.data;
    for (span line; (line = take_line(&text)).size > 0;) {
        if (line.data + line.size - begin > MAX_HEADER_BYTES) return false;
        if (!text_starts(line, "content-disposition:")) continue;
        find_parameter(line, "name", part->name);
        find_parameter(line, "filename", part->filename);
    }
    part->bytes = text;
    return *part->name || *part->filename;
}

/* Takes all up to the next delimiter line off the front, and that line too. Each line is looked at
 * once, so the time is linear. */
static bool take_section(span *body, span delimiter, span *section, bool *last) {
    const char *begin = body->data, *end = begin;
    while (body->size > 0) {
        span line = take_line(body);
        if (line.size >= delimiter.size && memcmp(line.data, delimiter.data, delimiter.size) == 0) {
            span rest = text_trim(text_from(line, delimiter.size));
            *last = text_is(rest, "--");
            *section = (span){begin, (size_t)(end - begin)};
            if (*last || rest.size == 0) return true;
        }
        end = line.data + line.size;
    }
    return false;
}

bool multipart_parse(const char *content_type, span body, multipart_form *form, problem *fault) {
    char line[2 + FORM_NAME_SIZE] = "--";
    find_parameter(text_span(content_type), "boundary", line + 2);
    span delimiter = text_span(line);
    if (!line[2] || delimiter.size > MAX_BOUNDARY)
        return problem_set(fault, 400, "bad_request",
                           "The multipart Content-Type has no usable boundary. Leave that header "
                           "to the client: curl -F file=@map.yaml sets it.");

    span section = {0};
    bool last = false, whole = take_section(&body, delimiter, &section, &last);
    for (form->count = 0; whole && !last; form->count++) {
        if (form->count == MAX_FORM_PARTS)
            return problem_set(fault, 422, "too_large", "The form has more than %d parts.",
                               MAX_FORM_PARTS) ||
                   problem_value(fault, "limit", MAX_FORM_PARTS);
        whole = take_section(&body, delimiter, &section, &last);
        if (whole && !read_part(section, &form->parts[form->count]))
            return problem_set(fault, 400, "bad_request",
                               "Part %zu of the form has no Content-Disposition with a name.",
                               form->count + 1);
    }
    return whole ||
           problem_set(fault, 400, "bad_request",
                       "The form does not end with the line %s--. Was it cut short?", line);
}
