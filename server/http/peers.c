#include "server/http/peers.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/socket.h>

#include "api/json.h"
#include "server/base/clock.h"
#include "server/base/identifier.h"
#include "server/base/log.h"
#include "server/base/metrics.h"

/* For the database, webhook calls and lingering sockets. */
enum { OTHER_DESCRIPTORS = 384 };

/* How long a client may lag before it counts as slow, or stay when it is over the limit. */
static const double grace_seconds = 1;

void peers_init(peer_table *self, const settings *flags) {
    *self = (peer_table){.flags = flags, .limit = flags->max_connections};
    pthread_mutex_init(&self->mutex, NULL);
    struct rlimit descriptors;
    if (getrlimit(RLIMIT_NOFILE, &descriptors) != 0) return;
    descriptors.rlim_cur = descriptors.rlim_max;
    if (setrlimit(RLIMIT_NOFILE, &descriptors) != 0) getrlimit(RLIMIT_NOFILE, &descriptors);
    double room = (double)descriptors.rlim_cur - SPARE_CONNECTIONS - OTHER_DESCRIPTORS;
    if (room >= (double)self->limit) return;
    self->limit = (int64_t)fmax(room, 1);
    log_event(LEVEL_WARNING, "few_descriptors", "{s:i}", "max_connections", (int)self->limit);
}

void peer_send_problem(const peer *client, const problem *fault, const char *request_id) {
    json_t *document = problem_json(fault);
    buffer body = {0}, reply = {0};
    if (document && json_write(&body, document))
        buffer_format(&reply,
                      "HTTP/1.1 %d %s\r\nConnection: close\r\nX-Request-Id: %s\r\n%s"
                      "Content-Type: application/problem+json\r\nContent-Length: %zu\r\n\r\n%s",
                      fault->status, json_string_value(json_object_get(document, "title")),
                      request_id, fault->status >= 429 ? "Retry-After: 1\r\n" : "", body.size,
                      body.data);
    send(client->socket, reply.data, reply.size, MSG_DONTWAIT | MSG_NOSIGNAL);
    buffer_free(&reply);
    buffer_free(&body);
    json_decref(document);
}

void peers_name_request(peer_table *self, peer *client, const char *request_id) {
    pthread_mutex_lock(&self->mutex);
    if (!client->timed_out) snprintf(client->request_id, REQUEST_ID_SIZE, "%s", request_id);
    pthread_mutex_unlock(&self->mutex);
}

static void time_out(const peer_table *self, peer *client) {
    identifier made = identifier_random();
    if (!*client->request_id) snprintf(client->request_id, REQUEST_ID_SIZE, "%s", made.text);
    client->timed_out = true;
    problem slow;
    problem_set(&slow, 408, "too_slow",
                "The request came too slowly (--client-timeout, --min-transfer-rate).");
    if (!self->flags->tls_cert) peer_send_problem(client, &slow, client->request_id);
}

static void stop_counting(peer_table *self, const peer *client) {
    if (!client->dropped && !client->over_limit) self->count--;
}

/* The connection's thread sees it end, and closes the socket. */
static void drop(peer_table *self, peer *client) {
    if (client->sending) time_out(self, client);
    shutdown(client->socket, SHUT_RDWR);
    stop_counting(self, client);
    client->dropped = true;
}

static void drop_slowest(peer_table *self, double now) {
    double earliest = now + self->flags->client_timeout - grace_seconds;
    peer *client = NULL, *slowest = NULL;
    LIST_FOREACH(client, &self->list, link) {
        if (client->dropped || client->over_limit || client->deadline >= earliest) continue;
        earliest = client->deadline;
        slowest = client;
    }
    if (slowest) drop(self, slowest);
}

peer *peers_add(peer_table *self, int socket) {
    peer *client = calloc(1, sizeof *client);
    if (!client) return NULL;
    double now = clock_steady();
    pthread_mutex_lock(&self->mutex);
    if (self->count >= self->limit) drop_slowest(self, now);
    client->socket = socket;
    client->over_limit = self->count >= self->limit;
    client->deadline = now + (client->over_limit ? grace_seconds : self->flags->client_timeout);
    self->count += !client->over_limit;
    LIST_INSERT_HEAD(&self->list, client, link);
    pthread_mutex_unlock(&self->mutex);
    metric_add(METRIC_CONNECTIONS, 1);
    return client;
}

void peers_remove(peer_table *self, peer *client) {
    if (!client) return;
    pthread_mutex_lock(&self->mutex);
    stop_counting(self, client);
    LIST_REMOVE(client, link);
    pthread_mutex_unlock(&self->mutex);
    metric_add(METRIC_CONNECTIONS, -1);
    free(client);
}

void peers_drop_late(peer_table *self) {
    double now = clock_steady();
    peer *client = NULL;
    pthread_mutex_lock(&self->mutex);
    LIST_FOREACH(client, &self->list, link) {
        if (!client->dropped && now > client->deadline) drop(self, client);
    }
    pthread_mutex_unlock(&self->mutex);
}
