/* The maps, sites and jobs that a body names by their ids. */
#include "api/text.h"
#include "server/routes/routes.h"

bool read_reference(const char *text, const char *field, const char *kind, identifier *id,
                    problem *fault) {
    *id = identifier_from(text_span(text));
    if (*id->text) return true;
    problem_set(fault, 404, "not_found", "%s is \"%.*s\", but a %s's id is %d hexadecimal digits.",
                field, text_quoted(text_span(text)), text, kind, IDENTIFIER_LENGTH);
    return blame_field(fault, field);
}

bool blame_field(problem *fault, const char *field) {
    if (fault->status < 500) problem_about(fault, field);
    return false;
}

static json_t *parse_and_free(buffer *document, bool read, problem *fault) {
    json_t *parsed = read ? json_loadb(document->data, document->size, JSON_ALLOW_NUL, NULL) : NULL;
    buffer_free(document);
    if (read && !parsed) problem_no_memory(fault);
    return parsed;
}

json_t *load_map_json(store *database, const identifier *id, problem *fault) {
    buffer document = {0};
    return parse_and_free(&document, store_get_map(database, id, &document, fault), fault);
}

json_t *load_site_json(store *database, const identifier *id, problem *fault) {
    buffer document = {0};
    return parse_and_free(&document, store_get_site(database, id, &document, fault), fault);
}
