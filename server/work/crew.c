#include "server/work/crew.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "server/base/clock.h"

/* Tasks last a few milliseconds and come in quick rounds, while waking a sleeping core can take a
 * large part of one. So a thread that has just run a task watches this long before it sleeps. */
static const double spin_seconds = 0.001;

/* Planning can fill every core, and requests and the database should not queue behind it. */
enum { NICENESS_ON_DUTY = 5 };

typedef struct batch {
    struct batch *next;
    plan_task task;
    void *argument;
    size_t count, started, finished;
} batch;

typedef struct {
    crew *crew;
    pthread_t thread;
} member;

struct crew {
    crew_duty duty;
    void *context;
    pthread_mutex_t mutex;
    pthread_cond_t work_came, batch_ended;
    atomic_uint news; /* rises whenever either condition is signalled */
    batch *open;      /* those with tasks to start, oldest first */
    bool called, dismissed;
    size_t size;
    member members[];
};

/* These three are called with the mutex held. */

static void announce(crew *self, pthread_cond_t *condition) {
    self->news++;
    pthread_cond_broadcast(condition);
}

static void await(crew *self, pthread_cond_t *condition, double spin_until) {
    if (clock_steady() >= spin_until) {
        pthread_cond_wait(condition, &self->mutex);
        return;
    }
    unsigned seen = self->news;
    pthread_mutex_unlock(&self->mutex);
    while (self->news == seen && clock_steady() < spin_until) sched_yield();
    pthread_mutex_lock(&self->mutex);
}

static void run_next_task(crew *self, batch *tasks) {
    size_t index = tasks->started++;
    if (tasks->started == tasks->count) {
        batch **link = &self->open;
        while (*link != tasks) link = &(*link)->next;
        *link = tasks->next;
    }
    pthread_mutex_unlock(&self->mutex);
    tasks->task(tasks->argument, index);
    pthread_mutex_lock(&self->mutex);
    if (++tasks->finished == tasks->count) announce(self, &self->batch_ended);
}

static void *serve(void *argument) {
    member *me = argument;
    crew *self = me->crew;
    pthread_setname_np(pthread_self(), "planner"); /* for top and perf */
    /* On Linux this is the calling thread's alone. */
    if (self->duty) setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS_ON_DUTY);
    double spin_until = 0;
    pthread_mutex_lock(&self->mutex);
    while (!self->dismissed) {
        /* A job of its own comes first, as that is the better use of a core. */
        if (self->called) {
            self->called = false;
            pthread_mutex_unlock(&self->mutex);
            self->duty(self->context, (size_t)(me - self->members));
            pthread_mutex_lock(&self->mutex);
        } else if (self->open) {
            run_next_task(self, self->open);
            spin_until = clock_steady() + spin_seconds;
        } else {
            await(self, &self->work_came, spin_until);
        }
    }
    pthread_mutex_unlock(&self->mutex);
    return NULL;
}

void crew_run_tasks(crew *self, plan_task task, void *argument, size_t count) {
    if (count == 0) return;
    batch tasks = {.task = task, .argument = argument, .count = count};
    pthread_mutex_lock(&self->mutex);
    batch **end = &self->open;
    while (*end) end = &(*end)->next;
    *end = &tasks;
    if (count > 1) announce(self, &self->work_came);
    while (tasks.started < count) run_next_task(self, &tasks);
    double spin_until = clock_steady() + spin_seconds;
    while (tasks.finished < count) await(self, &self->batch_ended, spin_until);
    pthread_mutex_unlock(&self->mutex);
}

void crew_call(crew *self) {
    pthread_mutex_lock(&self->mutex);
    self->called = true;
    self->news++;
    pthread_cond_signal(&self->work_came);
    pthread_mutex_unlock(&self->mutex);
}

crew *crew_start(size_t size, crew_duty duty, void *context) {
    crew *self = calloc(1, sizeof *self + size * sizeof(member));
    if (!self) return NULL;
    self->duty = duty;
    self->context = context;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_cond_init(&self->work_came, NULL);
    pthread_cond_init(&self->batch_ended, NULL);
    for (; self->size < size; self->size++) {
        member *next = &self->members[self->size];
        next->crew = self;
        if (pthread_create(&next->thread, NULL, serve, next) == 0) continue;
        crew_stop(self);
        return NULL;
    }
    return self;
}

void crew_dismiss(crew *self) {
    pthread_mutex_lock(&self->mutex);
    self->dismissed = true;
    announce(self, &self->work_came);
    pthread_mutex_unlock(&self->mutex);
    while (self->size > 0) pthread_join(self->members[--self->size].thread, NULL);
}

void crew_stop(crew *self) {
    if (self) crew_dismiss(self);
    free(self);
}
