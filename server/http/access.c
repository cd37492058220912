#include "server/http/access.h"

#include <string.h>

#include "api/text.h"
#include "server/base/address.h"

static bool lists(const word_list *allowed, const char *word) {
    for (size_t i = 0; i < allowed->count; i++)
        if (strcmp(allowed->items[i], "*") == 0 || text_is(text_span(word), allowed->items[i]))
            return true;
    return false;
}

/* What follows the scheme, or NULL. */
static const char *authority_in(const char *origin) {
    const char *mark = strstr(origin, "://");
    return mark ? mark + strlen("://") : NULL;
}

bool access_check_flags(const settings *flags, problem *fault) {
    for (size_t i = 0; i < flags->allow_origin.count; i++) {
        const char *origin = flags->allow_origin.items[i], *place = authority_in(origin);
        if (strcmp(origin, "*") != 0 && (!place || !*place || strpbrk(place, "/*")))
            return problem_set(fault, 400, "bad_request",
                               "--allow-origin has \"%s\"; it takes * or SCHEME://HOST[:PORT], "
                               "with no slash after it.",
                               origin);
    }
    return true;
}

static const char *allowed_origin(const exchange *call) {
    const char *origin = exchange_header(call, MHD_HTTP_HEADER_ORIGIN);
    return origin && lists(&call->server->flags->allow_origin, origin) ? origin : NULL;
}

static bool refuse_origin(const exchange *call, problem *fault) {
    span origin = text_span(exchange_header(call, MHD_HTTP_HEADER_ORIGIN));
    return problem_set(fault, 403, "forbidden",
                       "Pages from %.*s may not call this service. Its operator can name that "
                       "origin with --allow-origin.",
                       text_quoted(origin), origin.data);
}

/* Guards against DNS rebinding: a page can point its host name at this machine, and then counts as
 * the same origin. It cannot do that with an IP address, or with localhost. */
static bool check_host(const exchange *call, const char *host, problem *fault) {
    const word_list *allowed = &call->server->flags->allow_host;
    authority place;
    ip_address address;
    if (authority_parse(host, &place) &&
        (address_parse(place.host, &address) || text_is(text_span(place.host), "localhost") ||
         lists(allowed, place.host) || lists(allowed, host)))
        return true;
    return problem_set(fault, 403, "forbidden",
                       "A service with no keys does not answer to the name %.*s. Use its address, "
                       "make a key (oarpd key add NAME), or start it with --allow-host.",
                       text_quoted(text_span(host)), host);
}

/* With no keys, nothing else keeps out the pages that are open in the operator's browser. */
static bool check_browser(const exchange *call, problem *fault) {
    const char *host =
        *call->target_host ? call->target_host : exchange_header(call, MHD_HTTP_HEADER_HOST);
    const char *origin = exchange_header(call, MHD_HTTP_HEADER_ORIGIN);
    if (host && !check_host(call, host, fault)) return false;
    bool same_origin = origin && host && text_is(text_span(authority_in(origin)), host);
    return !origin || same_origin || allowed_origin(call) || refuse_origin(call, fault);
}

/* A service on loopback makes no key for itself, but a proxy on its host opens it to the world. */
static bool check_proxy(const exchange *call, problem *fault) {
    static const char *const MARKS[] = {
        "Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-IP", "Via",
        NULL};
    for (const char *const *mark = MARKS; *mark && !call->server->flags->no_auth; mark++)
        if (exchange_header(call, *mark))
            return problem_set(fault, 403, "forbidden",
                               "This request came through a proxy (it has the header %s), and the "
                               "service has no keys. Make one with oarpd key add NAME --db "
                               "DATABASE, or start the service with --no-auth to let everyone in.",
                               *mark);
    return true;
}

static bool check_key(const exchange *call, span secret, problem *fault) {
    if (secret.size == 0)
        return problem_set(fault, 401, "unauthorized",
                           "This service needs a key. Send the header Authorization: Bearer KEY.");
    if (!call->key.valid)
        return problem_set(fault, 401, "unauthorized", "The key is unknown, or has been revoked.");
    return !call->key.read_only || strcmp(call->route->method, "GET") == 0 ||
           problem_set(fault, 403, "forbidden", "The key %s may only read.", call->key.name);
}

static bool check_rate(const exchange *call, problem *fault) {
    const union MHD_ConnectionInfo *client =
        MHD_get_connection_info(call->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    ip_address address = address_of_socket(client->client_addr);
    span who = {(const char *)address.bytes, sizeof address.bytes};
    return rate_allows(&call->server->rate, call->key.valid ? text_span(call->key.name) : who) ||
           problem_set(fault, 429, "rate_limited",
                       "The limit is %lld requests a second (--max-rate). To follow a job, send "
                       "Prefer: wait=60 instead of polling.",
                       (long long)call->server->flags->max_rate) ||
           problem_value(fault, "limit", call->server->flags->max_rate);
}

/* Asked each time, so that a new or revoked key counts at once on every daemon. */
static bool look_up_key(exchange *call, span secret, problem *fault) {
    store *database = call->server->store;
    if (exchange_check_turn(call, fault) &&
        (call->route->poll ? store_check_key_for_job(database, secret, &call->id, &call->key,
                                                     &call->polled, fault)
                           : store_check_key(database, secret, &call->key, fault)))
        return true;
    return call->route->monitor && store_recall_key(database, secret, &call->key);
}

bool access_check(exchange *call, problem *fault) {
    span header = text_span(exchange_header(call, MHD_HTTP_HEADER_AUTHORIZATION)), secret = {0};
    if (text_starts(header, "Bearer ")) secret = text_trim(text_from(header, strlen("Bearer ")));
    if (!look_up_key(call, secret, fault) || !check_rate(call, fault)) return false;
    if (call->key.required) return check_key(call, secret, fault);
    return check_proxy(call, fault) && check_browser(call, fault);
}

bool access_is_preflight(const exchange *call) {
    return strcmp(call->method, "OPTIONS") == 0 && exchange_header(call, MHD_HTTP_HEADER_ORIGIN);
}

bool access_answer_preflight(exchange *call, problem *fault) {
    if (!allowed_origin(call)) return refuse_origin(call, fault);
    if (!reply_empty(call, fault)) return false;
    reply_header(call, "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE");
    reply_header(call, "Access-Control-Allow-Headers",
                 "Authorization, Content-Type, Idempotency-Key, If-Match, If-None-Match, "
                 "Last-Event-ID, Prefer, X-Request-Id");
    reply_header(call, "Access-Control-Max-Age", "3600");
    return true;
}

void access_add_headers(exchange *call) {
    if (call->server->flags->allow_origin.count == 0) return;
    reply_header(call, MHD_HTTP_HEADER_VARY, "Origin");
    const char *origin = allowed_origin(call);
    if (!origin) return;
    reply_header(call, "Access-Control-Allow-Origin", "%s", origin);
    reply_header(call, "Access-Control-Expose-Headers",
                 "Allow, Content-Disposition, ETag, Location, Oarp-Items, Oarp-Parts, "
                 "Retry-After, WWW-Authenticate, X-Request-Id");
}
