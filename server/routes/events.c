/* Following a job by server-sent events. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/routes/routes.h"

enum { STREAM_BLOCK = 4096 };

/* Proxies drop a stream that stays silent. */
static const double heartbeat_seconds = 10;

/* A browser reconnects whenever a stream ends, and names the last id that it saw. */
static const char last_event_id[] = "end";

typedef struct {
    exchange *call;
    http_server *server; /* the stream may be freed after the exchange */
    identifier last_digest;
    buffer unsent;
    size_t offset;
    double last_sent;
    bool ended;
    bool up_to_date; /* nothing was new at the last read, so it waits before the next */
} event_stream;

/* What is unsent counts towards --max-body-memory. */
static void set_unsent(event_stream *stream, buffer text) {
    stream->server->body_bytes += (long long)text.size - (long long)stream->unsent.size;
    buffer_free(&stream->unsent);
    stream->unsent = text;
    stream->offset = 0;
}

static void add_event(event_stream *stream, const job_view *job) {
    identifier digest = identifier_of(buffer_span(&job->document));
    buffer event = {0};
    if (!identifier_equal(&digest, &stream->last_digest)) {
        if (job->ended) buffer_format(&event, "id: %s\n", last_event_id);
        buffer_format(&event, "data: %s\n\n", job->document.data);
    }
    stream->last_digest = digest;
    stream->ended = job->ended || event.failed;
    set_unsent(stream, event);
}

static bool read_job(const exchange *call, job_view *job, problem *fault) {
    return store_get_job(call->server->store, &call->id, job, fault) &&
           exchange_check_memory(call, job->document.size, job->document.size, fault);
}

/* Leaves nothing unsent if there is nothing to say. An outage, or a lack of memory, only delays. */
static void refill(void *context) {
    event_stream *stream = context;
    exchange *call = stream->call;
    job_view job = {0};
    problem fault;
    if (exchange_check_turn(call, &fault) && read_job(call, &job, &fault))
        add_event(stream, &job);
    else
        stream->ended = fault.status != 503 && fault.status != 429;
    buffer_free(&job.document);
    stream->ended |= call->waiter.dismissed;
    stream->up_to_date = stream->unsent.size == 0;
    if (stream->up_to_date && clock_steady() - stream->last_sent >= heartbeat_seconds) {
        buffer comment = {0};
        buffer_text(&comment, ": waiting\n\n");
        set_unsent(stream, comment);
    }
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t capacity) {
    (void)position;
    event_stream *stream = context;
    exchange *call = stream->call;
    while (stream->offset == stream->unsent.size) {
        set_unsent(stream, (buffer){0});
        if (stream->ended) return MHD_CONTENT_READER_END_OF_STREAM;
        bool waits = stream->up_to_date;
        stream->up_to_date = false;
        if (waits && waiter_park(&call->server->waiters, &call->waiter, INFINITY)) return 0;
        if (exchange_run(call, LANE_READS, refill, stream)) return 0;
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
    set_unsent(stream, (buffer){0});
    free(stream);
}

static struct MHD_Response *stream_from(exchange *call, const job_view *job) {
    event_stream *stream = calloc(1, sizeof *stream);
    if (!stream) return NULL;
    stream->call = call;
    stream->server = call->server;
    add_event(stream, job);
    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, stream, free_stream);
    if (!response) free_stream(stream);
    return response; /* NOLINT(clang-analyzer-unix.Malloc): it owns the stream */
}

static bool reply_stream(exchange *call, const job_view *job, problem *fault) {
    call->response = stream_from(call, job);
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

bool get_job_events(exchange *call, problem *fault) {
    job_view job = {0};
    bool saw_end = text_is(text_span(exchange_header(call, "Last-Event-ID")), last_event_id);
    bool done = exchange_join(call, true, fault) && read_job(call, &job, fault) &&
                (saw_end && job.ended ? reply_empty(call, fault) : reply_stream(call, &job, fault));
    buffer_free(&job.document);
    return done;
}
