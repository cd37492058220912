/* Following a job: polls and long polls. */
#include <math.h>

#include "api/text.h"
#include "server/routes/routes.h"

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
    return (seconds <= 0 || exchange_join(call, has_version, fault)) &&
           exchange_then(call, await_job);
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
    return exchange_then(call, await_submitted);
}
