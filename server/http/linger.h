/* Closing a socket on unread bytes resets the connection, and a client that is still sending then
 * loses our answer. So the rest of a refused body is read and dropped here, for a bounded time. */
#ifndef OARP_SERVER_HTTP_LINGER_H
#define OARP_SERVER_HTTP_LINGER_H

#include <stdatomic.h>

#include "server/base/clock.h"

enum { MAX_LINGERING = 64 };

typedef struct {
    int socket;
    double deadline;
} lingering_socket;

/* Starts as {0}. */
typedef struct {
    pthread_mutex_t mutex;
    lingering_socket sockets[MAX_LINGERING];
    size_t count;
    atomic_bool stopping;
    ticker reader;
} linger_table;

bool linger_start(linger_table *self);

/* Keeps a copy of the socket open until its client closes it, unless the table is full. */
void linger_add(linger_table *self, int socket, double deadline);

void linger_stop(linger_table *self);

#endif
