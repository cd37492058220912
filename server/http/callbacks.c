#include "server/http/callbacks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/http/access.h"
#include "server/http/answer.h"
#include "server/http/body.h"
#include "server/routes/routes.h"

/* Up to this much of a refused body is read and dropped before the answer, which keeps the
 * connection. Past it the answer goes first, and the connection lingers. */
enum { MAX_DISCARDED_BYTES = 16 << 20 };

static const double max_linger_seconds = 30; /* as nginx's lingering_time */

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

/* A target may be a whole URL (RFC 9112, 3.2.2). Gives its host and port, or else nothing, just
 * before the path. */
static span authority_of(const char *target) {
    span text = text_span(target);
    if (!text_starts(text, "http://") && !text_starts(text, "https://")) return (span){target, 0};
    const char *start = strstr(target, "//") + strlen("//");
    return (span){start, strcspn(start, "/?")};
}

static const char *without_authority(const char *target) {
    span place = authority_of(target);
    return place.data + place.size;
}

static void read_target(exchange *call, const char *target) {
    text_copy(call->target_host, sizeof call->target_host, authority_of(target));
    const char *rest = without_authority(target);
    /* The query stays out of the log, in case someone puts a secret there. */
    span path = {rest, strcspn(rest, "?")};
    text_copy(call->logged_path, sizeof call->logged_path, path);
    const char *slash = strcasestr(target, "%2F");
    call->bad_target = strstr(target, "%00") || (slash && slash < rest + path.size);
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
    read_target(call, target);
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

static double linger_seconds(const exchange *call) {
    return fmin(call->server->flags->client_timeout, max_linger_seconds);
}

/* Makes the reply to a request whose body may be yet to come. */
static void refuse(exchange *call, const problem *fault) {
    body_drop(call);
    reply_problem(call, fault);
    call->refusal = *fault;
    call->refused_at = clock_steady();
}

/* All that can be judged without the store. A preflight is answered here. */
static bool check_request(exchange *call, problem *fault) {
    if (call->peer->over_limit)
        return problem_set(fault, 429, "rate_limited",
                           "The daemon has its limit of %lld connections (--max-connections).",
                           (long long)call->server->peers.limit) ||
               problem_value(fault, "limit", call->server->peers.limit);
    if (call->bad_target)
        return problem_set(fault, 400, "bad_request",
                           "The URL holds %%00, or has %%2F in its path.");
    if (access_is_preflight(call)) return access_answer_preflight(call, fault);
    return route_find(call, fault) && (call->route->open || exchange_check_open(call, fault));
}

static void admit(void *context) {
    exchange *call = context;
    problem fault;
    if (!access_check(call, &fault) || !route_check_id(call, &fault)) refuse(call, &fault);
}

static enum MHD_Result answer_early(exchange *call) {
    call->lingers = true;
    return answer_send(call);
}

static enum MHD_Result begin_body(exchange *call) {
    call->body_began = clock_steady();
    problem fault;
    double length = 0;
    text_number(text_span(exchange_header(call, MHD_HTTP_HEADER_CONTENT_LENGTH)), &length);
    if (!call->response && !body_check_size(call, length, &fault)) refuse(call, &fault);
    if (call->refusal.status && (call->refusal.status == 413 || length > MAX_DISCARDED_BYTES ||
                                 exchange_header(call, MHD_HTTP_HEADER_EXPECT)))
        return answer_early(call);
    call->may_time_out = length > 0 || exchange_header(call, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    if (call->may_time_out) peers_name_request(&call->server->peers, call->peer, call->request_id);
    if (!call->peer->over_limit)
        call->peer->deadline = call->body_began + call->server->flags->client_timeout;
    return MHD_YES;
}

static enum MHD_Result take_headers(exchange *call, const char *method, const char *target) {
    call->method = method;
    text_copy(call->logged_method, sizeof call->logged_method, text_span(method));
    call->path = *call->target_host ? without_authority(target) : target;
    if (!*call->path) call->path = "/";
    name_request(call);
    problem fault;
    bool framed = body_check_framing(call, &fault);
    if (!framed || !check_request(call, &fault)) refuse(call, &fault);
    if (!framed) return answer_early(call);
    if (call->response || call->route->open) return begin_body(call);
    call->peer->deadline = INFINITY; /* the look-up's time is not the client's */
    return exchange_run(call, LANE_READS, admit, call) ? MHD_YES : begin_body(call);
}

/* libmicrohttpd cannot answer in the middle of a body, and we cannot write past it under TLS. So
 * there the body is read for as long as we would linger. */
static enum MHD_Result discard_piece(exchange *call, span piece) {
    bool plain = !call->server->flags->tls_cert;
    call->discarded += piece.size;
    bool enough = plain && call->discarded > MAX_DISCARDED_BYTES;
    if (!enough && clock_steady() < call->refused_at + linger_seconds(call)) return MHD_YES;
    call->peer->sending = false;
    if (!call->refusal.status) return MHD_NO; /* a preflight */
    if (plain) peer_send_problem(call->peer, &call->refusal, call->request_id);
    call->lingers = plain;
    answer_record(call);
    return MHD_NO;
}

static enum MHD_Result take_piece(exchange *call, span piece) {
    const settings *flags = call->server->flags;
    call->received += piece.size;
    double earned = call->body_began + (double)call->received / (double)flags->min_transfer_rate;
    call->peer->deadline = fmin(earned, clock_steady()) + flags->client_timeout;
    if (call->response) return discard_piece(call, piece);
    problem fault;
    if (!body_take(call, piece, &fault)) refuse(call, &fault);
    return MHD_YES;
}

enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *target,
                           const char *method, const char *version, const char *data, size_t *size,
                           void **state) {
    (void)context, (void)connection, (void)version;
    exchange *call = *state;
    if (!call) return MHD_NO;
    if (!call->method) return take_headers(call, method, target);
    if (call->body_began == 0) return begin_body(call);
    span piece = {data, *size};
    *size = 0;
    return piece.size > 0 ? take_piece(call, piece) : answer_continue(call);
}

/* The connection's turn with this request is over. */
static void release_peer(exchange *call) {
    http_server *server = call->server;
    peer *client = call->peer;
    client->sending = false;
    client->deadline = clock_steady() + server->flags->client_timeout;
    if (client->timed_out && !call->complete) {
        memcpy(call->request_id, client->request_id, sizeof call->request_id);
        call->status = MHD_HTTP_REQUEST_TIMEOUT;
        answer_record(call);
    }
    if (call->may_time_out) peers_name_request(&server->peers, client, "");
    if (call->lingers)
        linger_add(&server->lingering, client->socket, clock_steady() + linger_seconds(call));
}

void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode cause) {
    (void)connection, (void)cause;
    http_server *server = context;
    exchange *call = *state;
    if (!call) return;
    *state = NULL;
    release_peer(call);
    waiter_leave(&server->waiters, &call->waiter);
    body_drop(call);
    buffer_free(&call->polled.document);
    reply_discard(call);
    server->answering -= call->complete;
    free(call);
}
