#include "server/http/answer.h"

#include <math.h>

#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/http/access.h"
#include "server/http/body.h"
#include "server/routes/routes.h"

void answer_record(const exchange *call) {
    double seconds = clock_steady() - call->began;
    const char *path = call->route ? call->route->path : "other";
    metric_record(METRIC_REQUESTS, 1, "method=\"%s\",route=\"%s\",status=\"%u\"",
                  call->route ? call->route->method : "other", path, call->status);
    metric_record(METRIC_REQUEST_SECONDS, seconds, "route=\"%s\"", path);
    log_event(call->status == 500 ? LEVEL_ERROR : LEVEL_INFO, "request",
              "{s:s, s:s, s:s, s:i, s:f, s:s*, s:s*}", "request_id", call->request_id, "method",
              call->logged_method, "path", call->logged_path, "status", (int)call->status,
              "seconds", round(seconds * 1e6) / 1e6, "key", call->key.valid ? call->key.name : NULL,
              "id", *call->id.text ? call->id.text : NULL);
}

enum MHD_Result answer_send(exchange *call) {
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
    answer_record(call);
    return MHD_queue_response(call->connection, call->status, call->response);
}

static void run_step(void *context) {
    exchange *call = context;
    handler step = call->next_step;
    call->next_step = NULL;
    problem fault;
    /* If an earlier step has made a reply, that is sent in place of the refusal. */
    bool done = exchange_check_turn(call, &fault) ? step(call, &fault) : call->response != NULL;
    if (!done) reply_problem(call, &fault);
    body_drop(call);
}

static lane_kind first_lane(const exchange *call) {
    const route *chosen = call->route;
    if (chosen->lane == LANE_MAPS) return lane_for_size(call->body.size);
    return chosen->lane == AT_ONCE && !chosen->open && !chosen->poll ? LANE_READS : chosen->lane;
}

static void begin_answer(exchange *call) {
    call->complete = true;
    call->server->answering++;
    call->peer->sending = false;
    call->peer->deadline = INFINITY;
    if (!call->response) exchange_then_in(call, first_lane(call), call->route->handle);
}

enum MHD_Result answer_continue(exchange *call) {
    if (!call->complete) begin_answer(call);
    while (call->next_step) {
        bool waits = call->waits;
        call->waits = false;
        if (waits && waiter_park(&call->server->waiters, &call->waiter, call->wait_until))
            return MHD_YES;
        if (exchange_run(call, call->next_lane, run_step, call)) return MHD_YES;
    }
    return answer_send(call);
}
