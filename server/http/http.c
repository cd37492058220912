/* Starts and stops libmicrohttpd, and the threads around it. */
#include <math.h>
#include <stdlib.h>

#include "server/base/cores.h"
#include "server/base/file.h"
#include "server/http/access.h"
#include "server/http/callbacks.h"

enum { MIN_THREADS = 2, MAX_THREADS = 8 };

static const size_t lane_threads[LANE_COUNT] = {
    [LANE_WRITES] = 4, [LANE_MAPS] = 2, [LANE_LARGE] = 2, [LANE_EXPORTS] = 2, [LANE_READS] = 4};

static const double watch_seconds = 0.05;
static const double drain_seconds = 2; /* for the last replies to leave */
static const double drain_poll_seconds = 0.005;

static bool read_tls_files(http_server *self, problem *fault) {
    const settings *flags = self->flags;
    if (!flags->tls_cert != !flags->tls_key)
        return problem_set(fault, 400, "bad_request", "Give both --tls-cert and --tls-key.");
    return !flags->tls_cert || (file_read(flags->tls_cert, &self->certificate, fault) &&
                                file_read(flags->tls_key, &self->private_key, fault));
}

http_server *http_new(const settings *flags, store *database, const webhooks *hooks,
                      problem *fault) {
    http_server *self = calloc(1, sizeof *self);
    if (!self) {
        problem_no_memory(fault);
        return NULL;
    }
    self->flags = flags;
    self->store = database;
    self->webhooks = hooks;
    peers_init(&self->peers, flags);
    /* Waiting clients never take all connections. */
    waiters_init(&self->waiters,
                 (int64_t)fmin((double)flags->max_waiting, (double)self->peers.limit * 0.75));
    rate_init(&self->rate, (double)flags->max_rate);
    if (access_check_flags(flags, fault) && read_tls_files(self, fault)) return self;
    http_free(self);
    return NULL;
}

static void watch(void *context) {
    http_server *self = context;
    peers_drop_late(&self->peers);
    waiters_wake_due(&self->waiters);
}

static struct MHD_Daemon *start_daemon(http_server *self, int socket) {
    bool tls = self->flags->tls_cert;
    struct MHD_OptionItem tls_options[] = {
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, self->certificate.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, self->private_key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL}};
    unsigned mode = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME;
    unsigned threads = (unsigned)fmin(fmax((double)usable_cores(), MIN_THREADS), MAX_THREADS);
    /* Only for a stream whose client stops reading: the peers' own deadlines come first. */
    unsigned timeout = (unsigned)self->flags->client_timeout + 10;
    /* clang-format off */
    return MHD_start_daemon(mode | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL, on_request, self,
        MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_THREAD_POOL_SIZE, threads,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)self->peers.limit + SPARE_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, timeout,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, self,
        MHD_OPTION_URI_LOG_CALLBACK, on_request_line, self,
        MHD_OPTION_NOTIFY_COMPLETED, on_request_end, self,
        MHD_OPTION_ARRAY, tls_options,
        MHD_OPTION_END);
    /* clang-format on */
}

bool http_start(http_server *self, int socket, problem *fault) {
    bool started =
        ticker_start(&self->watchman, watch_seconds, watch, self) && linger_start(&self->lingering);
    for (size_t i = 0; i < LANE_COUNT && started; i++)
        started = lane_start(&self->lanes[i], lane_threads[i]);
    if (started) self->daemon = start_daemon(self, socket);
    return self->daemon ||
           problem_set(fault, 500, "internal", "Cannot start the HTTP server.%s",
                       self->flags->tls_cert
                           ? " Are --tls-cert and --tls-key a matching pair of PEM files?"
                           : "");
}

void http_open(http_server *self) { self->open = true; }

void http_hear(http_server *self, store_event event, const identifier *job_id) {
    waiters_hear(&self->waiters, event, job_id);
}

void http_close(http_server *self) {
    if (!self) return;
    self->open = false;
    waiters_dismiss(&self->waiters);
    double end = clock_steady() + drain_seconds;
    while (!waiters_are_gone(&self->waiters) && clock_steady() < end)
        clock_sleep(drain_poll_seconds);
    self->stopping = true;
}

void http_stop(http_server *self) {
    if (!self) return;
    /* libmicrohttpd aborts if it is stopped with a connection suspended. */
    for (size_t i = 0; i < LANE_COUNT; i++) lane_stop(&self->lanes[i]);
    for (double end = clock_steady() + drain_seconds; self->answering > 0 && clock_steady() < end;)
        clock_sleep(drain_poll_seconds);
    ticker_stop(&self->watchman);
    if (self->daemon) MHD_stop_daemon(self->daemon);
    linger_stop(&self->lingering);
}

void http_free(http_server *self) {
    if (!self) return;
    buffer_free(&self->certificate);
    buffer_free(&self->private_key);
    free(self);
}
