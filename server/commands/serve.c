/* The daemon: starts its parts, waits for a signal, and stops them in the reverse order. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "api/text.h"
#include "server/base/log.h"
#include "server/commands/commands.h"
#include "server/http/http.h"
#include "server/http/socket.h"
#include "server/work/keeper.h"
#include "server/work/webhooks.h"
#include "server/work/workers.h"

typedef struct {
    const settings *flags;
    listening_socket socket;
    store *store;
    webhooks *webhooks;
    workers *workers;
    keeper *keeper;
    http_server *http;
    api_key first_key;
} service;

static void hear(void *context, store_event event, const identifier *job_id) {
    service *self = context;
    workers_hear(self->workers, event, job_id);
    http_hear(self->http, event, job_id);
    if (event == EVENT_DELIVERY_DUE) webhooks_wake(self->webhooks);
}

/* A service that others can reach is never open by accident. */
static bool lock_if_exposed(service *self, problem *fault) {
    if (self->socket.loopback || self->flags->no_auth) return true;
    key_check keys;
    if (!store_check_key(self->store, (span){0}, &keys, fault)) return false;
    if (keys.required || key_make(self->store, "first", false, &self->first_key, fault))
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

static void announce(const service *self) {
    printf("listening on %s://%s\n", self->flags->tls_cert ? "https" : "http",
           self->socket.address);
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
    http_stop(self->http);
    keeper_stop(self->keeper);
    workers_stop(self->workers);
    webhooks_stop(self->webhooks);
    if (self->store) store_stop_listening(self->store);
    workers_free(self->workers);
    http_free(self->http);
    webhooks_free(self->webhooks);
    store_close(self->store);
}

bool serve_command(const settings *flags, problem *fault) {
    /* Threads inherit the mask, so only sigwait sees these. */
    sigset_t stop_signals;
    sigemptyset(&stop_signals);
    sigaddset(&stop_signals, SIGTERM);
    sigaddset(&stop_signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, &stop_signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit acts as a full disk */

    service self = {.flags = flags};
    /* The key is made last, so that none is made and then not shown. */
    bool running = prepare(&self, fault) && start(&self, fault) &&
                   http_start(self.http, self.socket.descriptor, fault) &&
                   lock_if_exposed(&self, fault);
    if (running) {
        http_open(self.http);
        announce(&self);
        int received = 0;
        sigwait(&stop_signals, &received);
        log_event(LEVEL_INFO, "stopping", "{s:i}", "signal", received);
    }
    stop(&self);
    return running;
}
