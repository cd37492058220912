/* Clients that wait for a job to change. While parked they hold no thread.
 *
 * A waiter joins, reads the job, and parks if there is nothing to say. An event between the read
 * and the parking is remembered, so none is lost. */
#ifndef OARP_SERVER_HTTP_WAITERS_H
#define OARP_SERVER_HTTP_WAITERS_H

#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "server/store/store.h"

typedef struct waiter {
    /* Set by the owner before it joins. */
    struct MHD_Connection *connection;
    int socket;
    identifier job_id;
    bool wants_progress; /* else only the job's end wakes it */

    LIST_ENTRY(waiter) link;
    bool joined, parked, has_news;
    atomic_bool dismissed; /* the client has gone, or the daemon is stopping */
    double wake_at;
} waiter;

typedef struct {
    pthread_mutex_t mutex;
    LIST_HEAD(, waiter) list;
    int64_t count, limit;
    bool closed;
} waiting_room;

void waiters_init(waiting_room *room, int64_t limit);

/* False if the room is full. */
bool waiter_join(waiting_room *room, waiter *self);

/* Harmless if it never joined. */
void waiter_leave(waiting_room *room, waiter *self);

/* Suspends the connection, until `deadline` at the latest. Returns false instead if the job should
 * be read again. Only for libmicrohttpd's access handler and content reader. */
bool waiter_park(waiting_room *room, waiter *self, double deadline);

void waiters_hear(waiting_room *room, store_event event, const identifier *job_id);
void waiters_wake_due(waiting_room *room);
void waiters_dismiss(waiting_room *room);
bool waiters_are_gone(waiting_room *room);

#endif
