/* The open connections. Each has a deadline while it is the client's turn, as libmicrohttpd's own
 * timeout starts again with every byte that drips in. */
#ifndef OARP_SERVER_HTTP_PEERS_H
#define OARP_SERVER_HTTP_PEERS_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "server/settings.h"

enum { REQUEST_ID_SIZE = 65 };

typedef struct peer {
    LIST_ENTRY(peer) link;
    int socket;
    bool over_limit, dropped;
    atomic_bool sending;   /* the client is in the middle of a request */
    atomic_bool timed_out; /* and was dropped there */
    _Atomic double deadline;
    char request_id[REQUEST_ID_SIZE]; /* for that case; under the mutex until then */
} peer;

typedef struct {
    const settings *flags;
    pthread_mutex_t mutex;
    LIST_HEAD(, peer) list;
    int64_t count, limit;
} peer_table;

/* Raises the descriptor limit, and lowers the connection limit if that is not enough. */
void peers_init(peer_table *self, const settings *flags);

/* At the limit, a newcomer takes the place of the slowest client. If none is slow, it is marked as
 * over the limit. NULL if out of memory. */
peer *peers_add(peer_table *self, int socket);
void peers_remove(peer_table *self, peer *client);

void peers_name_request(peer_table *self, peer *client, const char *request_id);

/* libmicrohttpd cannot answer in the middle of a request, so this goes straight to the socket. Not
 * for TLS. */
void peer_send_problem(const peer *client, const problem *fault, const char *request_id);

/* Hangs up on those that are past their deadlines. */
void peers_drop_late(peer_table *self);

/* Connections past the limit that are accepted in order to be told so. */
enum { SPARE_CONNECTIONS = 128 };

#endif
