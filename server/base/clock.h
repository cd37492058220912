/* Time: a steady clock for deadlines, and dates for people. */
#ifndef OARP_SERVER_BASE_CLOCK_H
#define OARP_SERVER_BASE_CLOCK_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#include "core/base/clock.h"

enum { MS_PER_SECOND = 1000 };

typedef struct {
    char text[32];
} timestamp;

int64_t clock_unix_ms(void);

/* RFC 3339, in UTC. */
timestamp clock_format(int64_t unix_ms);

void clock_sleep(double seconds);

/* A thread that calls `tick` at an interval until it is stopped. Starts as {0}. */
typedef struct {
    void (*tick)(void *context);
    void *context;
    double interval;
    bool running;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t stopped;
} ticker;

bool ticker_start(ticker *self, double interval, void (*tick)(void *), void *context);
void ticker_stop(ticker *self);

#endif
