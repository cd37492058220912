#include "server/work/workers.h"

#include <malloc.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "api/json.h"
#include "api/plan/corridors.h"
#include "api/plan/plan.h"
#include "server/base/clock.h"
#include "server/base/gzip.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/store/queue.h"
#include "server/work/crew.h"

static const double retry_seconds = 0.1;  /* while the database is full or away */
static const double progress_step = 0.01; /* less is not worth a write */
/* A renewal also notices a cancellation whose event was lost. */
static const double max_renewal_seconds = 2;
enum { RENEWALS_PER_LEASE = 4 };
/* A job that ran this long may have freed much that malloc would keep from the system. */
static const double trim_after_seconds = 0.25;

typedef struct {
    const char *stage;
    double fraction;
} progress;

typedef struct {
    workers *all;
    double deadline;
    atomic_bool abandoned; /* the job is no longer ours */

    /* Under the mutex. */
    lease lease; /* empty while idle */
    progress latest, stored;
    double renewed_at;
} worker;

struct workers {
    const settings *flags;
    store *store;
    crew *crew;
    atomic_bool started, stopping;
    pthread_mutex_t mutex;
    /* Held while a job is claimed and run: for writing by one that must run alone. */
    pthread_rwlock_t company;
    size_t count;
    worker each[];
};

/* The result as the store takes it. */
typedef struct {
    buffer packed_plan, summary, timing, error;
    const char *outcome; /* "succeeded", or the error's code */
} written_result;

static void note_progress(void *context, const char *stage, double fraction) {
    worker *self = context;
    pthread_mutex_lock(&self->all->mutex);
    self->latest = (progress){stage, fmin(fmax(fraction, self->latest.fraction), 1)};
    pthread_mutex_unlock(&self->all->mutex);
}

static bool interrupted(const worker *self) { return self->abandoned || self->all->stopping; }

static bool must_stop(void *context) {
    const worker *self = context;
    return interrupted(self) || clock_steady() > self->deadline;
}

static void share_tasks(void *context, plan_task task, void *argument, size_t count) {
    const worker *self = context;
    crew_run_tasks(self->all->crew, task, argument, count);
}

/* An outage is not the job's fault, so the worker sits it out. */
static bool wait_for_storage(const worker *self, const problem *fault) {
    if (fault->status != 503 || interrupted(self)) return false;
    clock_sleep(retry_seconds);
    return true;
}

static bool plan_job(worker *self, const claimed_job *job, made_plan *made, problem *fault) {
    const settings *flags = self->all->flags;
    map *floor = NULL;
    do floor = store_load_map(self->all->store, &job->map_id, fault);
    while (!floor && wait_for_storage(self, fault));
    if (!floor) return false;
    self->deadline = clock_steady() + flags->max_job_time;
    json_t *request = json_loadb(job->request.data, job->request.size, JSON_ALLOW_NUL, NULL);
    plan_order order = {floor, request, buffer_span(&job->resume_state), 0};
    plan_host host = {.context = self,
                      .progress = note_progress,
                      .cancelled = must_stop,
                      .run_tasks = share_tasks,
                      .max_cells = (size_t)flags->max_cells,
                      .max_bytes = (size_t)flags->max_job_memory};
    bool planned =
        request ? corridors_add(floor, request, fault) && plan_make(&order, &host, made, fault)
                : problem_no_memory(fault);
    json_decref(request);
    map_free(floor);
    if (!planned && clock_steady() > self->deadline) {
        problem_set(fault, 422, "time_limit",
                    "Planning took more than %g s (--max-job-time). Try a lower effort, a wider "
                    "tool or a smaller area.",
                    flags->max_job_time);
        problem_value(fault, "limit", flags->max_job_time);
    }
    return planned;
}

static bool write_plan(const made_plan *made, written_result *out) {
    const char *stage = NULL;
    json_t *seconds = NULL;
    json_object_foreach(made->timing, stage, seconds) {
        metric_record(METRIC_STAGE_SECONDS, json_number_value(seconds), "stage=\"%s\"", stage);
    }
    return gzip_pack(buffer_span(&made->json), &out->packed_plan) &&
           json_write(&out->summary, made->summary) && json_write(&out->timing, made->timing);
}

static void write_error(const problem *fault, written_result *out) {
    out->outcome = fault->code;
    json_t *error = problem_json(fault);
    out->error.failed = !error || !json_write(&out->error, error);
    json_decref(error);
}

static void written_result_free(written_result *result) {
    buffer_free(&result->packed_plan);
    buffer_free(&result->summary);
    buffer_free(&result->timing);
    buffer_free(&result->error);
}

static written_result work_out(worker *self, const claimed_job *job) {
    written_result result = {.outcome = "succeeded"};
    made_plan made = {0};
    problem fault;
    if (plan_job(self, job, &made, &fault)) {
        bool written = write_plan(&made, &result);
        made_plan_free(&made);
        if (written) return result;
        problem_no_memory(&fault);
    }
    write_error(&fault, &result);
    return result;
}

/* Returns whether the result became the job's. */
static bool store_result(const worker *self, const claimed_job *job, const written_result *written,
                         problem *fault) {
    /* A plan that is ready is kept, even at shutdown. An error may have been caused by the
     * interruption. */
    if (written->error.failed || (written->error.size > 0 && interrupted(self))) return false;
    job_result result = {buffer_span(&written->packed_plan), buffer_span(&written->summary),
                         buffer_span(&written->timing), buffer_span(&written->error)};
    bool held = false;
    while (!store_finish_job(self->all->store, job, &result, &held, fault))
        if (!wait_for_storage(self, fault)) return false;
    return held;
}

/* A result that the database cannot hold fails the job, or it would be planned for ever. */
static bool end_job(const worker *self, const claimed_job *job, written_result *result) {
    problem fault = {0};
    if (store_result(self, job, result, &fault)) return true;
    if (fault.status != 422) return false;
    written_result_free(result);
    write_error(&fault, result);
    return store_result(self, job, result, &fault);
}

static void hold(worker *self, lease claim) {
    pthread_mutex_lock(&self->all->mutex);
    self->lease = claim;
    self->latest = self->stored = (progress){0};
    self->renewed_at = clock_steady();
    self->abandoned = false;
    pthread_mutex_unlock(&self->all->mutex);
}

static void run_job(worker *self, const claimed_job *job) {
    double began = clock_steady();
    hold(self, job->lease);
    metric_add(METRIC_BUSY_WORKERS, 1);
    metric_add(METRIC_CACHE_MISSES, 1);
    metric_add(METRIC_QUEUE_WAIT_SECONDS, job->waited);

    written_result result = work_out(self, job);
    if (!end_job(self, job, &result)) {
        result.outcome = "abandoned";
        /* If this fails, the job is recovered when its lease lapses. */
        problem ignored;
        store_release_job(self->all->store, job, &ignored);
    }
    written_result_free(&result);
    if (clock_steady() - began > trim_after_seconds) malloc_trim(0);

    hold(self, (lease){0});
    metric_record(METRIC_JOBS_RUN, 1, "outcome=\"%s\"", result.outcome);
    metric_add(METRIC_BUSY_WORKERS, -1);
    log_event(LEVEL_INFO, "job_run", "{s:s, s:s, s:f, s:f}", "job_id", job->lease.job_id.text,
              "outcome", result.outcome, "waited", job->waited, "seconds",
              round((clock_steady() - began) * MS_PER_SECOND) / MS_PER_SECOND);
}

typedef enum { RAN_A_JOB, HELD_BACK, FOUND_NONE } turn;

/* A death counts against every job that was running. So a job's last attempt runs alone, and fails
 * only if the job is the cause. The queue waits behind it until this daemon's other jobs end. */
static turn take_turn(worker *self, bool last_attempt) {
    workers *all = self->all;
    int busy = last_attempt ? pthread_rwlock_trywrlock(&all->company)
                            : pthread_rwlock_tryrdlock(&all->company);
    if (busy) return FOUND_NONE;
    claim_terms terms = {all->flags->lease, all->flags->max_attempts, last_attempt};
    claimed_job job = {0};
    problem fault;
    turn result = FOUND_NONE;
    if (store_claim_job(all->store, terms, &job, &fault) && *job.lease.job_id.text) {
        crew_call(all->crew); /* more may be waiting */
        run_job(self, &job);
        result = RAN_A_JOB;
    }
    if (job.held_back) result = HELD_BACK;
    claimed_job_free(&job);
    pthread_rwlock_unlock(&all->company);
    return result;
}

static void drain_queue(void *context, size_t member) {
    workers *self = context;
    for (turn last = RAN_A_JOB; last == RAN_A_JOB && !self->stopping;) {
        last = take_turn(&self->each[member], false);
        if (last == HELD_BACK) last = take_turn(&self->each[member], true);
    }
}

workers *workers_new(const settings *flags, store *database) {
    size_t count = (size_t)flags->workers;
    workers *self = calloc(1, sizeof *self + count * sizeof(worker));
    if (!self) return NULL;
    self->flags = flags;
    self->store = database;
    self->count = count;
    pthread_mutex_init(&self->mutex, NULL);
    pthread_rwlock_init(&self->company, NULL);
    for (size_t i = 0; i < count; i++) self->each[i].all = self;
    metric_set(METRIC_WORKERS, (double)count);
    self->crew = crew_start(count, drain_queue, self);
    if (self->crew) return self;
    free(self);
    return NULL;
}

void workers_poll(workers *self) {
    self->started = true;
    crew_call(self->crew);
}

void workers_hear(workers *self, store_event event, const identifier *job_id) {
    if (self->started && (event == EVENT_QUEUED || event == EVENT_MISSED)) crew_call(self->crew);
    if (event != EVENT_ENDED) return;
    pthread_mutex_lock(&self->mutex);
    for (size_t i = 0; i < self->count; i++)
        if (identifier_equal(&self->each[i].lease.job_id, job_id)) self->each[i].abandoned = true;
    pthread_mutex_unlock(&self->mutex);
}

static void report(workers *all, worker *self) {
    double now = clock_steady(), lease_seconds = all->flags->lease;
    pthread_mutex_lock(&all->mutex);
    lease claim = self->lease;
    progress latest = self->latest;
    bool moved = latest.stage != self->stored.stage ||
                 latest.fraction >= self->stored.fraction + progress_step;
    bool due =
        now - self->renewed_at > fmin(lease_seconds / RENEWALS_PER_LEASE, max_renewal_seconds);
    pthread_mutex_unlock(&all->mutex);
    if (!*claim.job_id.text || !(moved || due)) return;

    bool held = false;
    problem fault;
    if (!store_renew_lease(all->store, &claim, lease_seconds, latest.stage, latest.fraction, &held,
                           &fault))
        return;
    pthread_mutex_lock(&all->mutex);
    if (identifier_equal(&self->lease.token, &claim.token)) {
        self->stored = latest;
        self->renewed_at = now;
        if (!held) self->abandoned = true;
    }
    pthread_mutex_unlock(&all->mutex);
}

void workers_report(workers *self) {
    for (size_t i = 0; i < self->count; i++) report(self, &self->each[i]);
}

void workers_stop(workers *self) {
    if (!self) return;
    self->stopping = true;
    crew_dismiss(self->crew);
}

void workers_free(workers *self) {
    if (self) crew_stop(self->crew);
    free(self);
}
