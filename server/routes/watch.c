/* Following a job: polls, long polls and server-sent events. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/routes/routes.h"

enum { STREAM_BLOCK = 4096 };

/* Proxies drop a stream that stays silent. */
static const double heartbeat_seconds = 10;

/* The seconds of `Prefer: wait=N`. As RFC 7240 asks, one that makes no sense is ignored. */
static double preferred_wait(const exchange *call) {
    span rest;
    if (!exchange_header_lists(call, "Prefer", "wait", &rest) || !text_starts(rest, "=")) return 0;
    rest = text_trim(text_from(rest, 1));
    rest = text_from(rest, text_starts(rest, "\""));
    double seconds = 0;
    return text_take_number(&rest, &seconds) ? fmin(seconds, call->server->flags->max_wait) : 0;
}

static bool may_wait(const exchange *call) {
    return call->waiter.joined && !call->waiter.dismissed && clock_steady() < call->wait_until;
}

/* A client that names the version it has waits for any other. Else it waits for the end. */
static bool is_awaited(const exchange *call, const job_view *job) {
    if (job->ended || !call->waiter.wants_progress) return job->ended;
    identifier digest = identifier_of(buffer_span(&job->document));
    return !exchange_has_seen(call, &digest);
}

static bool await_job(exchange *call, problem *fault) {
    job_view job = {0};
    bool done = store_get_job(call->server->store, &call->id, &job, fault);
    if (done && may_wait(call) && !is_awaited(call, &job))
        done = exchange_wait(call, await_job);
    else if (done)
        done = reply_json(call, MHD_HTTP_OK, &job.document, fault);
    buffer_free(&job.document);
    return done;
}

bool get_job(exchange *call, problem *fault) {
    double seconds = preferred_wait(call);
    job_view *polled = &call->polled;
    if (*polled->id.text && (seconds <= 0 || polled->ended))
        return reply_json(call, MHD_HTTP_OK, &polled->document, fault);
    /* A client that waits reads the job again once it has joined, so that it misses no change. */
    buffer_free(&polled->document);
    call->wait_until = clock_steady() + seconds;
    bool has_version = exchange_header(call, MHD_HTTP_HEADER_IF_NONE_MATCH);
    return (seconds <= 0 || exchange_join(call, has_version, fault)) && await_job(call, fault);
}

static bool reply_accepted(exchange *call, job_view *job, problem *fault) {
    if (!reply_json(call, job->ended ? MHD_HTTP_OK : MHD_HTTP_ACCEPTED, &job->document, fault))
        return false;
    reply_header(call, MHD_HTTP_HEADER_LOCATION, "/v1/jobs/%s", call->id.text);
    return true;
}

/* The job is accepted, so an outage now must not look like a refusal. The reply that was made at
 * submission stands by for that. */
static bool await_submitted(exchange *call, problem *fault) {
    job_view job = {0};
    bool read = store_get_job(call->server->store, &call->id, &job, fault);
    bool done = read ? reply_accepted(call, &job, fault) : fault->status == 503;
    buffer_free(&job.document);
    return done && !job.ended && may_wait(call) ? exchange_wait(call, await_submitted) : done;
}

bool reply_submitted(exchange *call, job_view *job, problem *fault) {
    call->id = job->id;
    if (!reply_accepted(call, job, fault)) return false;
    double seconds = preferred_wait(call);
    call->wait_until = clock_steady() + seconds;
    problem room_full;
    if (job->ended || seconds <= 0 || !exchange_join(call, false, &room_full)) return true;
    return exchange_wait(call, await_submitted);
}

typedef struct {
    exchange *call;
    identifier last_digest;
    buffer unsent;
    size_t offset;
    double last_sent;
    bool ended;
} event_stream;

static void add_event(event_stream *stream, const job_view *job) {
    identifier digest = identifier_of(buffer_span(&job->document));
    if (!identifier_equal(&digest, &stream->last_digest))
        buffer_format(&stream->unsent, "data: %s\n\n", job->document.data);
    stream->last_digest = digest;
    stream->ended = job->ended;
}

/* Leaves nothing unsent if there is nothing to say. */
static void refill(event_stream *stream) {
    exchange *call = stream->call;
    buffer_free(&stream->unsent);
    stream->offset = 0;
    if (stream->ended) return;
    job_view job = {0};
    problem fault;
    if (store_get_job(call->server->store, &call->id, &job, &fault))
        add_event(stream, &job);
    else
        stream->ended = fault.status != 503;
    buffer_free(&job.document);
    stream->ended |= call->waiter.dismissed || stream->unsent.failed;
    if (stream->unsent.size == 0 && clock_steady() - stream->last_sent >= heartbeat_seconds)
        buffer_text(&stream->unsent, ": waiting\n\n");
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t capacity) {
    (void)position;
    event_stream *stream = context;
    exchange *call = stream->call;
    while (stream->offset == stream->unsent.size) {
        refill(stream);
        if (stream->unsent.size > 0) break;
        if (stream->ended) return MHD_CONTENT_READER_END_OF_STREAM;
        if (waiter_park(&call->server->waiters, &call->waiter, INFINITY)) return 0;
    }
    size_t size = stream->unsent.size - stream->offset;
    if (size > capacity) size = capacity;
    memcpy(out, stream->unsent.data + stream->offset, size);
    stream->offset += size;
    stream->last_sent = clock_steady();
    return (ssize_t)size;
}

static void free_stream(void *context) {
    event_stream *stream = context;
    buffer_free(&stream->unsent);
    free(stream);
}

static struct MHD_Response *stream_from(exchange *call, const job_view *job) {
    event_stream *stream = calloc(1, sizeof *stream);
    if (!stream) return NULL;
    stream->call = call;
    add_event(stream, job);
    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, stream, free_stream);
    if (!response) free_stream(stream);
    return response; /* NOLINT(clang-analyzer-unix.Malloc): it owns the stream */
}

bool get_job_events(exchange *call, problem *fault) {
    job_view job = {0};
    bool read = exchange_join(call, true, fault) &&
                store_get_job(call->server->store, &call->id, &job, fault);
    if (read) call->response = stream_from(call, &job);
    buffer_free(&job.document);
    if (!read) return false;
    if (!call->response) return problem_no_memory(fault);
    call->status = MHD_HTTP_OK;
    call->endless = true;
    /* libmicrohttpd 0.9.75 sends the last chunk even to a HEAD, where the client takes it for the
     * start of the next reply. This option turns chunks off, and closes the connection. */
    if (strcmp(call->method, MHD_HTTP_METHOD_HEAD) == 0)
        MHD_set_response_options(call->response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    reply_header(call, MHD_HTTP_HEADER_CONTENT_TYPE, "text/event-stream");
    reply_header(call, "X-Accel-Buffering", "no"); /* or nginx holds the events back */
    return true;
}
