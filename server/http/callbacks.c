#include "server/http/callbacks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/http/access.h"
#include "server/routes/routes.h"

/* A client that is still sending may miss an early answer. So this much of a refused body is read
 * and thrown away first. */
enum { MAX_DISCARDED_BYTES = 16 << 20 };

void on_connection(void *context, struct MHD_Connection *connection, void **client,
                   enum MHD_ConnectionNotificationCode event) {
    http_server *server = context;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        peers_remove(&server->peers, *client);
        return;
    }
    int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *client = peers_add(&server->peers, socket);
}

void *on_request_line(void *context, const char *target, struct MHD_Connection *connection) {
    peer *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    exchange *call = client && target ? calloc(1, sizeof *call) : NULL;
    if (!call) return NULL;
    call->server = context;
    call->connection = connection;
    call->peer = client;
    call->began = clock_steady();
    client->sending = true;
    if (!client->over_limit) client->deadline = call->began + call->server->flags->client_timeout;

    /* The query stays out of the log, in case someone puts a secret there. */
    span path = {target, strcspn(target, "?")};
    text_copy(call->logged_path, sizeof call->logged_path, path);
    const char *slash = strcasestr(target, "%2F");
    call->bad_target = strstr(target, "%00") || (slash && slash < target + path.size);
    return call;
}

/* A proxy's id is kept, so that the two logs can be joined. */
static void name_request(exchange *call) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    const char *given = exchange_header(call, "X-Request-Id");
    if (given && *given && strlen(given) < REQUEST_ID_SIZE && !given[strspn(given, plain)]) {
        snprintf(call->request_id, sizeof call->request_id, "%s", given);
        return;
    }
    identifier made = identifier_random();
    memcpy(call->request_id, made.text, sizeof made.text);
}

static enum MHD_Result count_lengths(void *context, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
    (void)kind, (void)value;
    *(int *)context += text_is(text_span(name), MHD_HTTP_HEADER_CONTENT_LENGTH) ||
                       text_is(text_span(name), MHD_HTTP_HEADER_TRANSFER_ENCODING);
    return MHD_YES;
}

/* A proxy in front might find the body's end elsewhere than we do. */
static bool check_framing(const exchange *call, problem *fault) {
    int lengths = 0;
    MHD_get_connection_values(call->connection, MHD_HEADER_KIND, count_lengths, &lengths);
    const char *coding = exchange_header(call, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    return (lengths <= 1 && (!coding || text_is(text_span(coding), "chunked"))) ||
           problem_set(fault, 400, "bad_request",
                       "Send one Content-Length or Transfer-Encoding: chunked, and not both.");
}

typedef struct {
    double bytes;
    const char *flag;
} size_limit;

static size_limit body_limit(const exchange *call) {
    const settings *flags = call->server->flags;
    size_limit limit = {(double)flags->max_body, "--max-body"};
    if ((double)flags->max_body_memory < limit.bytes)
        limit = (size_limit){(double)flags->max_body_memory, "--max-body-memory"};
    if (!(call->route && call->route->upload) && (double)flags->max_request < limit.bytes)
        limit = (size_limit){(double)flags->max_request, "--max-request"};
    return limit;
}

static bool check_size(const exchange *call, double size, problem *fault) {
    size_limit limit = body_limit(call);
    return size <= limit.bytes ||
           problem_set(fault, 413, "too_large", "The body has more than %.0f bytes (%s).%s",
                       limit.bytes, limit.flag, call->route->upload ? " Try a zip or a PNG." : "");
}

/* All that can be judged before the body. A preflight is answered here. */
static bool admit(exchange *call, problem *fault) {
    if (call->peer->over_limit)
        return problem_set(fault, 429, "rate_limited",
                           "The daemon has its limit of %lld connections (--max-connections).",
                           (long long)call->server->peers.limit);
    if (call->bad_target)
        return problem_set(fault, 400, "bad_request",
                           "The URL holds %%00, or has %%2F in its path.");
    if (access_is_preflight(call)) return access_answer_preflight(call, fault);
    if (!route_find(call, fault)) return false;
    if (call->route->open) return true;
    return exchange_check_open(call, fault) && access_check(call, fault) &&
           route_check_id(call, fault);
}

static void record(const exchange *call) {
    double seconds = clock_steady() - call->began;
    const char *path = call->route ? call->route->path : "other";
    metric_record(METRIC_REQUESTS, 1, "method=\"%s\",route=\"%s\",status=\"%u\"",
                  call->route ? call->route->method : "other", path, call->status);
    metric_record(METRIC_REQUEST_SECONDS, seconds, "route=\"%s\"", path);
    char method[16];
    text_copy(method, sizeof method, text_span(call->method));
    log_event(call->status == 500 ? LEVEL_ERROR : LEVEL_INFO, "request",
              "{s:s, s:s, s:s, s:i, s:f, s:s*, s:s*}", "request_id", call->request_id, "method",
              method, "path", call->logged_path, "status", (int)call->status, "seconds",
              round(seconds * 1e6) / 1e6, "key", call->key.valid ? call->key.name : NULL, "id",
              *call->id.text ? call->id.text : NULL);
}

static enum MHD_Result send_reply(exchange *call) {
    if (!call->response) return MHD_NO;
    const settings *flags = call->server->flags;
    call->peer->sending = false;
    double sending = (double)call->response_size / (double)flags->min_transfer_rate;
    call->peer->deadline =
        call->endless ? INFINITY : clock_steady() + flags->client_timeout + sending;
    if (call->status == MHD_HTTP_METHOD_NOT_ALLOWED) route_add_allow_header(call);
    if (call->peer->over_limit) reply_header(call, MHD_HTTP_HEADER_CONNECTION, "close");
    reply_header(call, "X-Request-Id", "%s", call->request_id);
    reply_header(call, "X-Content-Type-Options", "nosniff");
    reply_header(call, MHD_HTTP_HEADER_CACHE_CONTROL, "private, no-cache");
    access_add_headers(call);
    record(call);
    return MHD_queue_response(call->connection, call->status, call->response);
}

static enum MHD_Result take_headers(exchange *call) {
    name_request(call);
    problem fault;
    double length = 0;
    text_number(text_span(exchange_header(call, MHD_HTTP_HEADER_CONTENT_LENGTH)), &length);
    bool framed = check_framing(call, &fault);
    if (framed && admit(call, &fault) && (call->response || check_size(call, length, &fault)))
        return MHD_YES;
    reply_problem(call, &fault);
    /* An answer now closes the connection. */
    bool at_once = !framed || fault.status == 413 || length > MAX_DISCARDED_BYTES ||
                   exchange_header(call, MHD_HTTP_HEADER_EXPECT);
    return at_once ? send_reply(call) : MHD_YES;
}

static void drop_body(exchange *call) {
    call->server->body_bytes -= (long long)(call->body.size + call->unpacked);
    call->unpacked = 0;
    buffer_free(&call->body);
}

static bool keep_piece(exchange *call, span piece, problem *fault) {
    http_server *server = call->server;
    if (!check_size(call, (double)call->received, fault) ||
        !exchange_check_memory(call, call->received, piece.size, fault))
        return false;
    buffer_append(&call->body, piece.data, piece.size);
    if (call->body.failed) return problem_no_memory(fault);
    server->body_bytes += (long long)piece.size;
    return true;
}

static enum MHD_Result take_piece(exchange *call, span piece) {
    const settings *flags = call->server->flags;
    call->received += piece.size;
    double earned = call->began + (double)call->received / (double)flags->min_transfer_rate;
    call->peer->deadline = fmin(earned, clock_steady()) + flags->client_timeout;
    problem fault;
    if (!call->response && !keep_piece(call, piece, &fault)) {
        drop_body(call);
        reply_problem(call, &fault);
    }
    return (double)call->received > body_limit(call).bytes + MAX_DISCARDED_BYTES ? MHD_NO : MHD_YES;
}

static void run_step(void *context) {
    exchange *call = context;
    handler step = call->next_step;
    call->next_step = NULL;
    problem fault;
    if (!step(call, &fault)) reply_problem(call, &fault);
    drop_body(call);
}

/* Returns whether the connection is now suspended. */
static bool begin_answer(exchange *call) {
    call->complete = true;
    call->server->answering++;
    call->peer->sending = false;
    call->peer->deadline = INFINITY;
    if (call->response) return false;
    call->next_step = call->route->handle;
    if (call->route->lane == AT_ONCE) return false;
    call->errand = (errand){.connection = call->connection, .run = run_step, .context = call};
    if (lane_add(&call->server->lanes[call->route->lane], &call->errand)) return true;
    call->next_step = NULL;
    problem fault;
    exchange_check_open(call, &fault); /* lanes stop only after the server has closed */
    reply_problem(call, &fault);
    return false;
}

static enum MHD_Result answer(exchange *call) {
    if (!call->complete && begin_answer(call)) return MHD_YES;
    while (call->next_step) {
        run_step(call);
        if (call->next_step && waiter_park(&call->server->waiters, &call->waiter, call->wait_until))
            return MHD_YES;
    }
    return send_reply(call);
}

enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                           const char *method, const char *version, const char *data, size_t *size,
                           void **state) {
    (void)context, (void)connection, (void)version;
    exchange *call = *state;
    if (!call) return MHD_NO;
    if (!call->method) {
        call->method = method;
        call->path = path;
        return take_headers(call);
    }
    span piece = {data, *size};
    *size = 0;
    return piece.size > 0 ? take_piece(call, piece) : answer(call);
}

void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode cause) {
    (void)connection, (void)cause;
    http_server *server = context;
    exchange *call = *state;
    if (!call) return;
    *state = NULL;
    call->peer->sending = false;
    call->peer->deadline = clock_steady() + server->flags->client_timeout;
    waiter_leave(&server->waiters, &call->waiter);
    drop_body(call);
    buffer_free(&call->polled.document);
    reply_discard(call);
    server->answering -= call->complete;
    free(call);
}
