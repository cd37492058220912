#include <math.h>
#include <string.h>

#include "api/spelling.h"
#include "api/text.h"
#include "server/routes/routes.h"

enum { DEFAULT_LIMIT = 50, MAX_LIMIT = 1000 };

typedef struct {
    bool of_jobs;
    page_range range;
    const char *state;
    identifier map_id;
} list_query;

static bool read_whole_number(const char *text, double most, int64_t *out) {
    double number = 0;
    if (!text_number(text_span(text), &number)) return false;
    if (number < 1 || number > most || number != floor(number)) return false;
    *out = (int64_t)number;
    return true;
}

static bool take_state(list_query *query, const char *value, problem *fault) {
    static const char *const states[] = {"queued", "running",   "succeeded",
                                         "failed", "cancelled", NULL};
    int index = spelling_choice(value, states);
    if (index >= 0) {
        query->state = states[index];
        return true;
    }
    return problem_field(
        fault, "state", "is \"%.40s\"; it must be queued, running, succeeded, failed or cancelled.",
        value);
}

static bool take_parameter(void *context, const char *name, const char *value, problem *fault) {
    list_query *query = context;
    if (strcmp(name, "limit") == 0)
        return read_whole_number(value, MAX_LIMIT, &query->range.limit) ||
               problem_field(fault, name, "is \"%.40s\"; it must be a whole number from 1 to %d.",
                             value, MAX_LIMIT);
    if (strcmp(name, "cursor") == 0)
        return read_whole_number(value, 0x1p53, &query->range.before) ||
               problem_field(fault, name, "is \"%.40s\"; it must be the next of an earlier page.",
                             value);
    if (query->of_jobs && strcmp(name, "state") == 0) return take_state(query, value, fault);
    if (query->of_jobs && strcmp(name, "map_id") == 0) {
        query->map_id = identifier_from(text_span(value));
        return *query->map_id.text ||
               problem_field(fault, name, "is \"%.40s\"; it must be a map's id.", value);
    }
    return problem_field(fault, name, "is not a parameter of this list, which takes %s.",
                         query->of_jobs ? "limit, cursor, state and map_id" : "limit and cursor");
}

static bool list(exchange *call, bool of_jobs, problem *fault) {
    list_query query = {of_jobs, .range = {DEFAULT_LIMIT, INT64_MAX}};
    if (!exchange_parameters(call, take_parameter, &query, fault)) return false;
    store *database = call->server->store;
    const identifier *map_id = *query.map_id.text ? &query.map_id : NULL;
    buffer page = {0};
    bool done = of_jobs ? store_list_jobs(database, query.range, query.state, map_id, &page, fault)
                        : store_list_maps(database, query.range, &page, fault);
    done = done && reply_json(call, MHD_HTTP_OK, &page, fault);
    buffer_free(&page);
    return done;
}

bool list_maps(exchange *call, problem *fault) { return list(call, false, fault); }
bool list_jobs(exchange *call, problem *fault) { return list(call, true, fault); }
