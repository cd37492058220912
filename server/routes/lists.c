#include <math.h>
#include <string.h>

#include "api/date.h"
#include "api/spelling.h"
#include "api/text.h"
#include "server/routes/routes.h"

enum { DEFAULT_LIMIT = 50, MAX_LIMIT = 1000, MAX_SEARCH_BYTES = 1000, NAMES_SIZE = 160 };

static const char *const *const PARAMETERS[] = {
    [LIST_MAPS] = (const char *const[]){"limit", "cursor", "search", NULL},
    [LIST_SITES] = (const char *const[]){"limit", "cursor", "search", "map_id", NULL},
    [LIST_JOBS] = (const char *const[]){"limit", "cursor", "search", "state", "map_id", "site_id",
                                        "label", "created_after", "created_before", NULL},
};
static const char *const STATES[] = {"queued", "running", "succeeded", "failed", "cancelled", NULL};

static bool read_whole_number(const char *text, double most, int64_t *out) {
    double number = 0;
    if (!text_number(text_span(text), &number)) return false;
    if (number < 1 || number > most || number != floor(number)) return false;
    *out = (int64_t)number;
    return true;
}

static bool read_id(const char *text, identifier *id) {
    *id = identifier_from(text_span(text));
    return *id->text;
}

static bool read_state(const char *text, const char **state) {
    int index = spelling_choice(text, STATES);
    if (index >= 0) *state = STATES[index];
    return index >= 0;
}

/* Returns NULL, or else what the value must be. */
static const char *read_parameter(list_query *query, const char *name, const char *value) {
    const char *a_time = "a time such as 2030-01-31T22:00:00Z, or a date";
    if (strcmp(name, "limit") == 0)
        return read_whole_number(value, MAX_LIMIT, &query->limit) ? NULL
                                                                  : "a whole number from 1 to 1000";
    if (strcmp(name, "cursor") == 0)
        return read_whole_number(value, 0x1p53, &query->before) ? NULL
                                                                : "the next of an earlier page";
    if (strcmp(name, "state") == 0)
        return read_state(value, &query->state) ? NULL
                                                : "queued, running, succeeded, failed or cancelled";
    if (strcmp(name, "map_id") == 0) return read_id(value, &query->map_id) ? NULL : "a map's id";
    if (strcmp(name, "site_id") == 0) return read_id(value, &query->site_id) ? NULL : "a site's id";
    if (strcmp(name, "created_after") == 0)
        return date_read(text_span(value), &query->created_after) ? NULL : a_time;
    if (strcmp(name, "created_before") == 0)
        return date_read(text_span(value), &query->created_before) ? NULL : a_time;
    if (strcmp(name, "search") == 0) {
        query->search = value;
        bool fits = *value && strlen(value) <= MAX_SEARCH_BYTES;
        return fits && text_is_utf8(text_span(value)) ? NULL : "from 1 to 1000 bytes of UTF-8";
    }
    query->label = value;
    return *value && text_is_utf8(text_span(value)) ? NULL : "some text, in UTF-8";
}

static bool take_parameter(void *context, const char *name, const char *value, problem *fault) {
    list_query *query = context;
    if (spelling_index(name, PARAMETERS[query->kind]) < 0) {
        char names[NAMES_SIZE];
        spelling_list(names, sizeof names, PARAMETERS[query->kind]);
        return problem_field(fault, name, "is not a parameter of this list, which takes %s.",
                             names);
    }
    const char *expected = read_parameter(query, name, value);
    return !expected || problem_field(fault, name, "is \"%.40s\"; it must be %s.", value, expected);
}

static bool list(exchange *call, list_kind kind, problem *fault) {
    list_query query = {kind, DEFAULT_LIMIT, INT64_MAX, .created_after = INT64_MIN,
                        .created_before = INT64_MAX};
    buffer page = {0};
    bool done = exchange_parameters(call, take_parameter, &query, fault) &&
                store_list(call->server->store, &query, &page, fault) &&
                reply_json(call, MHD_HTTP_OK, &page, fault);
    buffer_free(&page);
    return done;
}

bool list_maps(exchange *call, problem *fault) { return list(call, LIST_MAPS, fault); }
bool list_sites(exchange *call, problem *fault) { return list(call, LIST_SITES, fault); }
bool list_jobs(exchange *call, problem *fault) { return list(call, LIST_JOBS, fault); }
