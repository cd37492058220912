/* Jobs as workers claim and finish them. */
#ifndef OARP_SERVER_STORE_QUEUE_H
#define OARP_SERVER_STORE_QUEUE_H

#include "server/store/store.h"

/* The right to run a job. It is lost when the job is cancelled, deleted or given to another. */
typedef struct {
    identifier job_id, token;
} lease;

typedef struct {
    lease lease;    /* empty if no job was taken */
    bool held_back; /* the most urgent one was left, for the terms did not fit it */
    identifier map_id, cache_key;
    double waited; /* seconds */
    int64_t deaths;
    buffer request, resume_state;
} claimed_job;

/* A plan, or else an error. All but the plan are JSON. */
typedef struct {
    span packed_plan, summary, timing, error;
} job_result;

typedef struct {
    double lease_seconds;
    int64_t max_deaths;
    bool last_attempt; /* the job must be one that has seen deaths and may see no more, or must not
                        */
} claim_terms;

/* Takes the most urgent job that is not the same as a running one, if the terms fit it. */
bool store_claim_job(store *self, claim_terms terms, claimed_job *job, problem *fault);
void claimed_job_free(claimed_job *job);

/* Extends the lease and, unless `stage` is NULL, reports progress. Sets `held` if it still holds.
 */
bool store_renew_lease(store *self, const lease *claim, double lease_seconds, const char *stage,
                       double fraction, bool *held, problem *fault);

/* Ends the job and, given a plan, its queued equals. Stores nothing if the lease is lost. */
bool store_finish_job(store *self, const claimed_job *job, const job_result *result, bool *held,
                      problem *fault);

/* Puts a job back. If another daemon has done so, and took this one for dead, takes back the death
 * that it counted. */
bool store_release_job(store *self, const claimed_job *job, problem *fault);

/* Requeues the jobs whose leases have lapsed, or all running jobs if the store is not shared. That
 * counts as a death unless the job's daemon is still connected, and at `max_deaths` the job fails
 * as crashed. Does nothing, and fails, if the database has not answered by `deadline`. */
bool store_recover_jobs(store *self, int64_t max_deaths, double deadline, problem *fault);

bool store_count_queued(store *self, int64_t *count, problem *fault);

#endif
