#include "server/http/lane.h"

/* NULL when the lane has closed and is empty. */
static errand *take(lane *self) {
    pthread_mutex_lock(&self->mutex);
    while (STAILQ_EMPTY(&self->queue) && !self->closed)
        pthread_cond_wait(&self->filled, &self->mutex);
    errand *work = STAILQ_FIRST(&self->queue);
    if (work) STAILQ_REMOVE_HEAD(&self->queue, link);
    pthread_mutex_unlock(&self->mutex);
    return work;
}

static void *run_errands(void *argument) {
    for (errand *work; (work = take(argument));) {
        work->run(work->context);
        MHD_resume_connection(work->connection);
    }
    return NULL;
}

bool lane_start(lane *self, size_t threads) {
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->filled, NULL);
    STAILQ_INIT(&self->queue);
    for (; self->thread_count < threads; self->thread_count++)
        if (pthread_create(&self->threads[self->thread_count], NULL, run_errands, self) != 0)
            return false;
    return true;
}

bool lane_add(lane *self, errand *work) {
    pthread_mutex_lock(&self->mutex);
    bool open = !self->closed;
    if (open) {
        MHD_suspend_connection(work->connection);
        STAILQ_INSERT_TAIL(&self->queue, work, link);
        pthread_cond_signal(&self->filled);
    }
    pthread_mutex_unlock(&self->mutex);
    return open;
}

void lane_stop(lane *self) {
    if (self->thread_count == 0) return;
    pthread_mutex_lock(&self->mutex);
    self->closed = true;
    pthread_cond_broadcast(&self->filled);
    pthread_mutex_unlock(&self->mutex);
    while (self->thread_count > 0) pthread_join(self->threads[--self->thread_count], NULL);
}
