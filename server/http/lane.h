/* A queue of slow requests of one kind, with a few threads of its own. */
#ifndef OARP_SERVER_HTTP_LANE_H
#define OARP_SERVER_HTTP_LANE_H

#include <microhttpd.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/queue.h>

typedef struct errand {
    STAILQ_ENTRY(errand) link;
    struct MHD_Connection *connection;
    void (*run)(void *context);
    void *context;
} errand;

enum { MAX_LANE_THREADS = 4 };

/* Starts as {0}. */
typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t filled;
    STAILQ_HEAD(, errand) queue;
    bool closed;
    size_t thread_count;
    pthread_t threads[MAX_LANE_THREADS];
} lane;

bool lane_start(lane *self, size_t threads);

/* Suspends the connection, and resumes it when the errand has run. False once the lane stops. */
bool lane_add(lane *self, errand *work);

/* Runs what is queued first. */
void lane_stop(lane *self);

#endif
