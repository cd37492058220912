/* All that the service keeps, as whole operations. Each is one transaction, is safe on any thread,
 * and works alike on SQLite and PostgreSQL.
 *
 * An operation that fails returns false with the problem that a client should see: not_found,
 * in_use and the like, or storage_unavailable. Buffers are appended to, and the caller frees them.
 */
#ifndef OARP_SERVER_STORE_STORE_H
#define OARP_SERVER_STORE_STORE_H

#include <stdint.h>

#include "api/buffer.h"
#include "api/map/map.h"
#include "api/problem.h"
#include "server/base/identifier.h"

typedef struct store store;

typedef enum {
    STORE_SERVE,    /* creates and migrates; refuses a SQLite file that another daemon holds */
    STORE_CREATE,   /* creates and migrates, beside any daemon */
    STORE_EXISTING, /* migrates */
    STORE_AS_IT_IS  /* only for store_backup */
} store_use;

/* `location` is a file's path or a postgresql:// URL. */
store *store_open(const char *location, store_use use, problem *fault);
void store_close(store *self);

/* Whether other daemons may be using this database. */
bool store_is_shared(const store *self);

/* Whether it can be read and, if the last write failed, written again. */
bool store_check(store *self, problem *fault);

bool store_backup(store *self, const char *path, problem *fault);

/* Copies everything into an empty store. */
bool store_copy(store *from, store *to, problem *fault);

/* Deletes a batch of what has been out of use for `seconds`. Sets `more` if some may be left. */
bool store_expire(store *self, double seconds, bool *more, problem *fault);

/* Events --------------------------------------------------------------------------------------- */

typedef enum {
    EVENT_QUEUED = 'q',
    EVENT_CHANGED = 'c',
    EVENT_ENDED = 'e', /* or deleted */
    EVENT_DELIVERY_DUE = 'd',
    EVENT_MISSED = 'm' /* events may have been lost; has no job */
} store_event;

/* Hears, after they are committed, of changes by any daemon. Must not call the store. */
typedef void (*store_listener)(void *context, store_event event, const identifier *job_id);

/* Both are called while no other thread uses the store. */
bool store_listen(store *self, store_listener listener, void *context);
void store_stop_listening(store *self);

/* Lists ---------------------------------------------------------------------------------------- */

typedef struct {
    int64_t limit;
    int64_t before; /* the cursor; INT64_MAX for the first page */
} page_range;

/* Maps ----------------------------------------------------------------------------------------- */

/* `document` is the map's JSON, and `floor` its encoded bytes. */
bool store_add_map(store *self, const identifier *id, span document, span floor, bool *created,
                   problem *fault);
bool store_get_map(store *self, const identifier *id, buffer *document, problem *fault);
map *store_load_map(store *self, const identifier *id, problem *fault);
bool store_list_maps(store *self, page_range range, buffer *page, problem *fault);
bool store_delete_map(store *self, const identifier *id, problem *fault);

/* Jobs ----------------------------------------------------------------------------------------- */

typedef struct {
    identifier map_id, cache_key;
    identifier idempotency_key, body_digest; /* both empty without an Idempotency-Key */
    span request, resume_state;
    double priority;
    const char *webhook; /* or NULL */
} new_job;

typedef struct {
    identifier id;
    bool ended;
    buffer document;
} job_view;

/* Adds a job: queued, or succeeded if its plan is there. If the idempotency key is known, gives
 * that key's job instead. */
bool store_add_job(store *self, const new_job *job, int64_t max_queued, job_view *view,
                   problem *fault);

/* Leaves `view` empty if the idempotency key is new. */
bool store_find_repeat(store *self, const new_job *job, job_view *view, problem *fault);

bool store_get_job(store *self, const identifier *id, job_view *view, problem *fault);

/* `state` and `map_id` filter, unless they are NULL. */
bool store_list_jobs(store *self, page_range range, const char *state, const identifier *map_id,
                     buffer *page, problem *fault);

bool store_cancel_job(store *self, const identifier *id, job_view *view, problem *fault);
bool store_delete_job(store *self, const identifier *id, problem *fault);

typedef struct {
    identifier map_id;
    int64_t finished_at;
    buffer packed; /* the plan's JSON, as gzip */
    buffer request, resume_state;
} stored_plan;

bool store_get_plan(store *self, const identifier *job_id, stored_plan *plan, problem *fault);
void stored_plan_free(stored_plan *plan);

/* The queue ------------------------------------------------------------------------------------ */

/* The right to run a job. It is lost when the job is cancelled, deleted or given to another. */
typedef struct {
    identifier job_id, token;
} lease;

typedef struct {
    lease lease;    /* empty if no job was taken */
    bool held_back; /* the most urgent one was left, for the terms did not fit it */
    identifier map_id, cache_key;
    double waited; /* seconds */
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

/* Puts a job back, and counts nothing against it. */
bool store_release_job(store *self, const lease *claim, problem *fault);

/* Requeues the jobs of dead daemons: all running jobs, or those whose leases have lapsed. A job
 * that has now seen `max_deaths` fails as crashed. */
bool store_recover_jobs(store *self, bool all, int64_t max_deaths, problem *fault);

bool store_count_queued(store *self, int64_t *count, problem *fault);

/* Webhook deliveries --------------------------------------------------------------------------- */

typedef struct {
    identifier job_id; /* empty if none was due */
    int64_t attempt;   /* from 1 */
    buffer url, body;
} delivery;

/* Takes a delivery that is due, and keeps it from others for `seconds`. */
bool store_claim_delivery(store *self, double seconds, delivery *call, problem *fault);
bool store_delay_delivery(store *self, const delivery *call, double seconds, problem *fault);
bool store_delete_delivery(store *self, const delivery *call, problem *fault);

/* Keys ----------------------------------------------------------------------------------------- */

enum { KEY_NAME_SIZE = 65 };

typedef struct {
    bool required; /* a key has been made at some time */
    bool valid, read_only;
    char name[KEY_NAME_SIZE];
} key_check;

/* Times are 0 for never. */
typedef void (*key_visitor)(span name, bool read_only, int64_t created_at, int64_t revoked_at);

/* Only a digest of `secret` is kept. */
bool store_add_key(store *self, const char *name, span secret, bool read_only, problem *fault);
bool store_check_key(store *self, span secret, key_check *check, problem *fault);

/* Also reads a job, in the same trip to the database. Leaves `view` empty if there is no such job,
 * or if the key may not see it. */
bool store_check_key_for_job(store *self, span secret, const identifier *id, key_check *check,
                             job_view *view, problem *fault);

bool store_list_keys(store *self, key_visitor visit, problem *fault);
bool store_revoke_key(store *self, const char *name, problem *fault);

#endif
