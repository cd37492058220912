/* The daemon: starts its parts, waits for a signal, and stops them. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "api/text.h"
#include "server/base/log.h"
#include "server/commands/commands.h"
#include "server/http/http.h"
#include "server/http/socket.h"
#include "server/store/opening.h"
#include "server/work/keeper.h"
#include "server/work/webhooks.h"
#include "server/work/workers.h"

/* How often a daemon that has started before its database asks for it. */
static const struct timespec database_poll = {.tv_nsec = 500000000};

typedef struct {
    const settings *flags;
    listening_socket socket;
    store *store;
    webhooks *webhooks;
    workers *workers;
    keeper *keeper;
    http_server *http;
    api_key first_key;
    sigset_t stop_signals;
    int stop_signal; /* 0 until one has come */
    bool greeted;
} service;

static void hear(void *context, store_event event, const identifier *job_id) {
    service *self = context;
    workers_hear(self->workers, event, job_id);
    http_hear(self->http, event, job_id);
    if (event == EVENT_DELIVERY_DUE) webhooks_wake(self->webhooks);
}

/* A service that others can reach is never open by accident. */
static bool lock_if_exposed(service *self, problem *fault) {
    key_check keys;
    if (!store_check_key(self->store, (span){0}, &keys, fault)) return false;
    if (keys.required || self->socket.loopback || self->flags->no_auth ||
        key_make(self->store, "first", false, &self->first_key, fault))
        return true;
    self->first_key = (api_key){0};
    return strcmp(fault->code, "in_use") == 0; /* another daemon has just made it */
}

/* Makes the parts, and does all that is likely to be refused. Nothing runs yet. */
static bool prepare(service *self, problem *fault) {
    const settings *flags = self->flags;
    if (!log_set_level(flags->log_level))
        return problem_set(fault, 400, "bad_request", "--log-level is info, warning or error.");
    if (!socket_listen(flags->listen, &self->socket, fault)) return false;
    self->store = store_open(flags->db, STORE_SERVE, fault);
    if (!self->store) return false;
    self->webhooks = webhooks_new(flags, self->store, fault);
    if (!self->webhooks) return false;
    self->http = http_new(flags, self->store, self->webhooks, fault);
    if (!self->http) return false;
    self->workers = workers_new(flags, self->store);
    return self->workers || problem_no_memory(fault);
}

static bool start(service *self, problem *fault) {
    if (!store_listen(self->store, hear, self) ||
        !(self->keeper = keeper_start(self->flags, self->store, self->workers)) ||
        !webhooks_start(self->webhooks))
        return problem_set(fault, 500, "internal", "Cannot start a thread: %s.", strerror(errno));
    return true;
}

static void greet(service *self) {
    if (self->greeted) return;
    self->greeted = true;
    printf("listening on %s://%s\n", self->flags->tls_cert ? "https" : "http",
           self->socket.address);
}

/* Machines start in any order, so a server that is away is waited for. Returns false on a stop
 * signal too. */
static bool await_database(service *self, problem *fault) {
    problem last = {0};
    for (bool late = false; !store_migrate(self->store, &late, fault); last = *fault) {
        if (!late) return false;
        if (strcmp(last.detail, fault->detail) != 0)
            log_detail(LEVEL_WARNING, "waiting_for_database", fault->detail);
        greet(self);
        fflush(stdout);
        int received = sigtimedwait(&self->stop_signals, NULL, &database_poll);
        if (received <= 0) continue;
        self->stop_signal = received;
        return false;
    }
    return true;
}

static void announce(service *self) {
    greet(self);
    if (*self->first_key.text) {
        puts(self->first_key.text);
        log_detail(LEVEL_WARNING, "first_key_made",
                   "The address is not loopback, so requests need a key. The key named first is on "
                   "the second line of standard output, and is never shown again.");
    }
    fflush(stdout);
    log_event(LEVEL_INFO, "started", "{s:s, s:s, s:i}", "version", OARP_VERSION, "address",
              self->socket.address, "workers", (int)self->flags->workers);
}

static void stop(service *self) {
    http_close(self->http);
    /* Done before waiting for uploads in progress, as a supervisor may kill the process meanwhile.
     */
    workers_stop(self->workers);
    keeper_stop(self->keeper);
    http_stop(self->http);
    webhooks_stop(self->webhooks);
    if (self->store) store_stop_listening(self->store);
    workers_free(self->workers);
    http_free(self->http);
    webhooks_free(self->webhooks);
    store_close(self->store);
}

static void set_up_signals(sigset_t *stop_signals) {
    /* Threads inherit the mask, so only sigwait sees these. */
    sigemptyset(stop_signals);
    sigaddset(stop_signals, SIGTERM);
    sigaddset(stop_signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, stop_signals, NULL);
    signal(SIGHUP, SIG_IGN); /* from a closed terminal, or logrotate */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit acts as a full disk */
}

bool serve_command(const settings *flags, problem *fault) {
    service self = {.flags = flags};
    set_up_signals(&self.stop_signals);
    /* The key is made last, so that none is made and then not shown. */
    if (prepare(&self, fault) && http_start(self.http, self.socket.descriptor, fault) &&
        await_database(&self, fault) && start(&self, fault) && lock_if_exposed(&self, fault)) {
        http_open(self.http);
        announce(&self);
        sigwait(&self.stop_signals, &self.stop_signal);
    }
    if (self.stop_signal) log_event(LEVEL_INFO, "stopping", "{s:i}", "signal", self.stop_signal);
    stop(&self);
    return self.stop_signal != 0;
}
