#include "server/http/exchange.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "api/json.h"
#include "api/text.h"

enum { RETRY_SECONDS = 1, HEADER_SIZE = 512, SMALL_BODY = 16384 };

/* Bytes that take up to about half a second: a building's plan, with a long shift's poses. */
enum { LARGE_INPUT = 512 << 10 };

static bool refuse_as_closed(problem *fault) {
    return problem_set(fault, 503, "not_serving", "The daemon is starting or stopping. Try again.");
}

bool exchange_check_open(const exchange *call, problem *fault) {
    return call->server->open || refuse_as_closed(fault);
}

bool exchange_run(exchange *call, lane_kind kind, void (*run)(void *), void *context) {
    /* A read of SQLite never blocks, so it runs here: that is quicker than handing it to another
     * thread. */
    if (kind == LANE_READS && !store_is_shared(call->server->store)) kind = AT_ONCE;
    call->lane = kind;
    call->queued_at = clock_steady();
    call->errand = (errand){.connection = call->connection, .run = run, .context = context};
    if (kind != AT_ONCE && lane_add(&call->server->lanes[kind], &call->errand)) return true;
    run(context);
    return false;
}

lane_kind lane_for_size(size_t size) { return size > LARGE_INPUT ? LANE_LARGE : LANE_MAPS; }

bool exchange_check_turn(const exchange *call, problem *fault) {
    /* As long as one statement of the kind may take. Maps and exports are slow by nature. */
    static const double patience_seconds[LANE_COUNT] = {[LANE_READS] = 5,
                                                        [LANE_WRITES] = 30,
                                                        [LANE_MAPS] = INFINITY,
                                                        [LANE_LARGE] = INFINITY,
                                                        [LANE_EXPORTS] = INFINITY};
    if (call->lane == AT_ONCE) return true;
    if (call->server->stopping) return refuse_as_closed(fault);
    return clock_steady() - call->queued_at < patience_seconds[call->lane] ||
           problem_set(fault, 503, "storage_unavailable",
                       "The database is too slow for the requests that wait for it. Try again.");
}

const char *exchange_header(const exchange *call, const char *name) {
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

typedef struct {
    parameter_taker take;
    void *context;
    problem *fault;
    bool refused;
} parameter_walk;

static enum MHD_Result visit_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value) {
    (void)kind;
    parameter_walk *walk = context;
    if (*name) walk->refused = !walk->take(walk->context, name, value ? value : "", walk->fault);
    return walk->refused ? MHD_NO : MHD_YES;
}

bool exchange_parameters(const exchange *call, parameter_taker take, void *context,
                         problem *fault) {
    parameter_walk walk = {take, context, fault, false};
    MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, visit_parameter, &walk);
    return !walk.refused;
}

typedef struct {
    const char *name, *word;
    bool (*has_word)(const char *line, const char *word, span *rest);
    span rest;
    bool found;
} header_search;

static enum MHD_Result visit_header(void *context, enum MHD_ValueKind kind, const char *name,
                                    const char *value) {
    (void)kind;
    header_search *search = context;
    search->found = value && text_is(text_span(name), search->name) &&
                    search->has_word(value, search->word, &search->rest);
    return search->found ? MHD_NO : MHD_YES;
}

static bool search_headers(const exchange *call, header_search *search) {
    MHD_get_connection_values(call->connection, MHD_HEADER_KIND, visit_header, search);
    return search->found;
}

/* Up to the first comma that is not in quotes. */
static span first_item(const char *list) {
    size_t size = 0;
    for (bool quoted = false; list[size] && (quoted || list[size] != ','); size++) {
        quoted ^= list[size] == '"';
        size += quoted && list[size] == '\\' && list[size + 1];
    }
    return (span){list, size};
}

static bool lists_word(const char *list, const char *word, span *rest) {
    while (*(list += strspn(list, ", \t"))) {
        span item = first_item(list), head = {list, strcspn(list, ",;= \t")};
        *rest = text_trim(text_from(item, head.size));
        if (text_is(head, word)) return true;
        list += item.size;
    }
    return false;
}

bool exchange_header_lists(const exchange *call, const char *name, const char *word, span *rest) {
    header_search search = {name, word, .has_word = lists_word};
    bool found = search_headers(call, &search);
    *rest = search.rest;
    return found;
}

/* Proxies that compress make a tag weak, so only what is between the quotes counts. */
static bool lists_tag(const char *tags, const char *digest, span *rest) {
    (void)rest;
    return strcmp(tags, "*") == 0 || strstr(tags, digest);
}

static bool names_tag(const exchange *call, const char *digest) {
    header_search search = {MHD_HTTP_HEADER_IF_NONE_MATCH, digest, .has_word = lists_tag};
    return search_headers(call, &search);
}

bool exchange_has_seen(const exchange *call, const identifier *digest) {
    return names_tag(call, digest->text);
}

bool exchange_join(exchange *call, bool wants_progress, problem *fault) {
    call->waiter = (waiter){.connection = call->connection,
                            .socket = call->peer->socket,
                            .job_id = call->id,
                            .wants_progress = wants_progress};
    return waiter_join(&call->server->waiters, &call->waiter) ||
           problem_set(fault, 429, "rate_limited",
                       "%lld clients are waiting already (--max-waiting). Poll without waiting.",
                       (long long)call->server->waiters.limit) ||
           problem_value(fault, "limit", call->server->waiters.limit);
}

bool exchange_then_in(exchange *call, lane_kind kind, handler step) {
    call->next_step = step;
    call->next_lane = kind;
    return true;
}

bool exchange_then(exchange *call, handler step) {
    return exchange_then_in(call, LANE_READS, step);
}

bool exchange_wait(exchange *call, handler step) {
    call->waits = true;
    return exchange_then(call, step);
}

void reply_header(exchange *call, const char *name, const char *format, ...) {
    char value[HEADER_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (call->response) MHD_add_response_header(call->response, name, value);
}

/* Small bodies always fit, so that uploads cannot crowd out jobs. So does one body on its own. */
bool exchange_check_memory(const exchange *call, size_t size, size_t growth, problem *fault) {
    long long held = call->server->body_bytes, limit = call->server->flags->max_body_memory;
    return size <= SMALL_BODY || held == 0 || held + (long long)growth <= limit ||
           problem_set(fault, 429, "rate_limited",
                       "Other transfers fill the %lld bytes of --max-body-memory. Try again.",
                       limit);
}

bool exchange_claim_memory(exchange *call, size_t size, problem *fault) {
    size_t whole = call->body.size + call->unpacked + size;
    long long limit = call->server->flags->max_body_memory;
    if ((long long)whole > limit)
        return problem_set(fault, 422, "too_large",
                           "The upload and what it unpacks to take %zu bytes; the limit is %lld "
                           "(--max-body-memory). Save a large image as PNG.",
                           whole, limit) ||
               problem_value(fault, "count", whole) || problem_value(fault, "limit", limit);
    /* Counted before the check, so that two at once cannot both pass. */
    call->unpacked += size;
    call->server->body_bytes += (long long)size;
    return exchange_check_memory(call, whole, 0, fault);
}

void reply_discard(exchange *call) {
    if (call->response) MHD_destroy_response(call->response);
    call->server->body_bytes -= (long long)call->response_size;
    call->response = NULL;
    call->response_size = 0;
}

static bool reply(exchange *call, unsigned status, const char *type, span body,
                  enum MHD_ResponseMemoryMode mode, const char *digest) {
    reply_discard(call);
    /* A 304 keeps the body, which is not sent, so that its Content-Length is the 200's. */
    call->response = MHD_create_response_from_buffer(body.size, (void *)body.data, mode);
    call->response_size = body.size;
    call->server->body_bytes += (long long)body.size;
    call->status = digest && names_tag(call, digest) ? MHD_HTTP_NOT_MODIFIED : status;
    if (type) reply_header(call, MHD_HTTP_HEADER_CONTENT_TYPE, "%s", type);
    if (digest) reply_header(call, MHD_HTTP_HEADER_ETAG, "\"%s\"", digest);
    return call->response;
}

bool reply_buffer(exchange *call, unsigned status, const char *type, buffer *body, problem *fault) {
    bool tagged = status == MHD_HTTP_OK && call->route && strcmp(call->route->method, "GET") == 0;
    /* An answer stays in memory for as long as its client takes to read it. */
    if (tagged && !exchange_check_memory(call, body->size, body->size, fault)) {
        buffer_free(body);
        return false;
    }
    identifier digest = {0};
    if (tagged) digest = identifier_of(buffer_span(body));
    if (body->failed || !reply(call, status, type, buffer_span(body), MHD_RESPMEM_MUST_FREE,
                               tagged ? digest.text : NULL)) {
        buffer_free(body);
        return problem_no_memory(fault);
    }
    *body = (buffer){0};
    return true;
}

bool reply_json(exchange *call, unsigned status, buffer *body, problem *fault) {
    return reply_buffer(call, status, "application/json", body, fault);
}

bool reply_constant(exchange *call, const char *type, span body, const char *digest,
                    problem *fault) {
    return reply(call, MHD_HTTP_OK, type, body, MHD_RESPMEM_PERSISTENT, digest) ||
           problem_no_memory(fault);
}

bool reply_empty(exchange *call, problem *fault) {
    return reply(call, MHD_HTTP_NO_CONTENT, NULL, (span){0}, MHD_RESPMEM_PERSISTENT, NULL) ||
           problem_no_memory(fault);
}

void reply_problem(exchange *call, const problem *fault) {
    json_t *document = problem_json(fault);
    buffer body = {0};
    if (document) json_write(&body, document);
    json_decref(document);
    problem ignored;
    reply_buffer(call, (unsigned)fault->status, "application/problem+json", &body, &ignored);
    if (fault->status == 401) reply_header(call, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (fault->status == 429 || fault->status == 503 || strcmp(fault->code, "not_ready") == 0)
        reply_header(call, MHD_HTTP_HEADER_RETRY_AFTER, "%d", RETRY_SECONDS);
}
