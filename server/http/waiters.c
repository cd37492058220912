#include "server/http/waiters.h"

#include <math.h>
#include <poll.h>

#include "server/base/clock.h"
#include "server/base/metrics.h"

/* A parked client wakes this often anyway. That covers a lost event, times the heartbeat of a
 * stream, and frees the place of a client that has gone. */
static const double max_sleep_seconds = 5;

void waiters_init(waiting_room *room, int64_t limit) {
    *room = (waiting_room){.limit = limit};
    pthread_mutex_init(&room->mutex, NULL);
}

bool waiter_join(waiting_room *room, waiter *self) {
    pthread_mutex_lock(&room->mutex);
    self->joined = room->count < room->limit;
    self->dismissed = room->closed;
    if (self->joined) {
        LIST_INSERT_HEAD(&room->list, self, link);
        metric_set(METRIC_WAITING_CLIENTS, (double)++room->count);
    }
    pthread_mutex_unlock(&room->mutex);
    return self->joined;
}

void waiter_leave(waiting_room *room, waiter *self) {
    if (!self->joined) return;
    pthread_mutex_lock(&room->mutex);
    LIST_REMOVE(self, link);
    self->joined = false;
    metric_set(METRIC_WAITING_CLIENTS, (double)--room->count);
    pthread_mutex_unlock(&room->mutex);
}

static bool has_hung_up(const waiter *self) {
    struct pollfd socket = {.fd = self->socket, .events = POLLRDHUP};
    return poll(&socket, 1, 0) > 0;
}

bool waiter_park(waiting_room *room, waiter *self, double deadline) {
    /* A client may close its own half with the request and still wait, so not the first time. */
    if (self->wake_at > 0 && has_hung_up(self)) self->dismissed = true;
    pthread_mutex_lock(&room->mutex);
    bool parked = self->parked = !self->has_news && !self->dismissed;
    self->has_news = false;
    self->wake_at = fmin(deadline, clock_steady() + max_sleep_seconds);
    if (parked) MHD_suspend_connection(self->connection);
    pthread_mutex_unlock(&room->mutex);
    return parked;
}

static void wake(waiter *self) {
    self->has_news = !self->parked;
    if (self->parked) MHD_resume_connection(self->connection);
    self->parked = false;
}

void waiters_hear(waiting_room *room, store_event event, const identifier *job_id) {
    if (event == EVENT_DELIVERY_DUE) return;
    waiter *each = NULL;
    pthread_mutex_lock(&room->mutex);
    LIST_FOREACH(each, &room->list, link) {
        bool wanted = event == EVENT_ENDED || each->wants_progress;
        if (event == EVENT_MISSED || (wanted && identifier_equal(&each->job_id, job_id)))
            wake(each);
    }
    pthread_mutex_unlock(&room->mutex);
}

void waiters_wake_due(waiting_room *room) {
    /* Thousands that came together would otherwise wake together, and delay other requests. */
    enum { MAX_WAKES = 200 };
    double now = clock_steady();
    int woken = 0;
    waiter *each = NULL;
    pthread_mutex_lock(&room->mutex);
    LIST_FOREACH(each, &room->list, link) {
        if (each->parked && now >= each->wake_at && woken++ < MAX_WAKES) wake(each);
    }
    pthread_mutex_unlock(&room->mutex);
}

void waiters_dismiss(waiting_room *room) {
    waiter *each = NULL;
    pthread_mutex_lock(&room->mutex);
    room->closed = true;
    LIST_FOREACH(each, &room->list, link) {
        each->dismissed = true;
        wake(each);
    }
    pthread_mutex_unlock(&room->mutex);
}

bool waiters_are_gone(waiting_room *room) {
    pthread_mutex_lock(&room->mutex);
    bool gone = room->count == 0;
    pthread_mutex_unlock(&room->mutex);
    return gone;
}
