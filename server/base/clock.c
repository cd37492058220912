#include "server/base/clock.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

static struct timespec timespec_of(double seconds) {
    double whole = floor(seconds);
    return (struct timespec){(time_t)whole, (long)((seconds - whole) * 1e9)};
}

int64_t clock_unix_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * MS_PER_SECOND + now.tv_nsec / 1000000;
}

timestamp clock_format(int64_t unix_ms) {
    time_t seconds = (time_t)(unix_ms / MS_PER_SECOND);
    struct tm date;
    timestamp out;
    size_t size = strftime(out.text, sizeof out.text, "%FT%T", gmtime_r(&seconds, &date));
    snprintf(out.text + size, sizeof out.text - size, ".%03dZ", (int)(unix_ms % MS_PER_SECOND));
    return out;
}

void clock_sleep(double seconds) {
    struct timespec length = timespec_of(seconds);
    nanosleep(&length, NULL);
}

static void *keep_ticking(void *argument) {
    ticker *self = argument;
    pthread_mutex_lock(&self->mutex);
    while (self->running) {
        pthread_mutex_unlock(&self->mutex);
        self->tick(self->context);
        struct timespec next = timespec_of(clock_steady() + self->interval);
        pthread_mutex_lock(&self->mutex);
        if (self->running) pthread_cond_timedwait(&self->stopped, &self->mutex, &next);
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

bool ticker_start(ticker *self, double interval, void (*tick)(void *), void *context) {
    *self = (ticker){.tick = tick, .context = context, .interval = interval, .running = true};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&self->stopped, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&self->mutex, NULL);
    if (pthread_create(&self->thread, NULL, keep_ticking, self) == 0) return true;
    self->running = false;
    return false;
}

void ticker_stop(ticker *self) {
    if (!self->running) return;
    pthread_mutex_lock(&self->mutex);
    self->running = false;
    pthread_cond_signal(&self->stopped);
    pthread_mutex_unlock(&self->mutex);
    pthread_join(self->thread, NULL);
}
