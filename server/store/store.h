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
    STORE_TO_MOVE,  /* migrates; refuses a SQLite file to which a daemon may yet add */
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

typedef enum { LIST_MAPS, LIST_SITES, LIST_JOBS } list_kind;

typedef struct {
    list_kind kind;
    int64_t limit;
    int64_t before; /* the cursor; INT64_MAX for the first page */
    /* Each filters, unless it is NULL, empty, or the end of its range. */
    const char *state, *label, *search;
    identifier map_id, site_id;
    int64_t created_after, created_before;
} list_query;

/* {"items", "next"}. */
bool store_list(store *self, const list_query *query, buffer *page, problem *fault);

/* Maps ----------------------------------------------------------------------------------------- */

typedef struct {
    identifier id;
    span description, floor; /* its JSON, and its encoded bytes */
} new_map;

/* `document` becomes the map as clients see it. */
bool store_add_map(store *self, const new_map *added, bool *created, buffer *document,
                   problem *fault);
bool store_get_map(store *self, const identifier *id, buffer *document, problem *fault);
bool store_rename_map(store *self, const identifier *id, const char *name, buffer *document,
                      problem *fault);
map *store_load_map(store *self, const identifier *id, problem *fault);
bool store_delete_map(store *self, const identifier *id, problem *fault);

/* Sites ---------------------------------------------------------------------------------------- */

typedef struct {
    identifier id, map_id;
    span content;     /* a JSON object with its other fields */
    int64_t revision; /* of the site that this one was made from */
} site_record;

/* The code with which store_replace_site fails if the site is no longer at that revision. */
#define SITE_OVERTAKEN "overtaken"

bool store_add_site(store *self, const site_record *site, buffer *document, problem *fault);
bool store_get_site(store *self, const identifier *id, buffer *document, problem *fault);

/* `tags` is an If-Match header, or NULL. A site's tag is the identifier_of its document. */
bool store_replace_site(store *self, const site_record *site, const char *tags, buffer *document,
                        problem *fault);
bool store_delete_site(store *self, const identifier *id, const char *tags, problem *fault);

/* Jobs ----------------------------------------------------------------------------------------- */

typedef struct {
    identifier map_id, cache_key;
    identifier idempotency_key, body_digest; /* both empty without an Idempotency-Key */
    span request, resume_state;
    double priority;
    identifier site_id;          /* or empty */
    span metadata;               /* or empty */
    const char *webhook, *label; /* or NULL */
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

bool store_cancel_job(store *self, const identifier *id, job_view *view, problem *fault);
bool store_delete_job(store *self, const identifier *id, problem *fault);

typedef struct {
    identifier map_id, site_id;
    int64_t finished_at;
    buffer packed; /* the plan's JSON, as gzip */
    buffer request, resume_state;
} stored_plan;

bool store_get_plan(store *self, const identifier *job_id, stored_plan *plan, problem *fault);
void stored_plan_free(stored_plan *plan);

/* Tracks --------------------------------------------------------------------------------------- */

/* A job's. All but the map are 0 until it is first sent poses. */
typedef struct {
    identifier map_id;
    int64_t route_count, pose_count, updated_at;
} track_totals;

bool store_get_totals(store *self, const identifier *job_id, track_totals *totals, problem *fault);

/* The stored bytes of a job's floor, its plan and what it resumed, and one for each pose, which
 * takes a report about as long. 0 for a job with no plan. */
bool store_get_report_size(store *self, const identifier *job_id, size_t *size, problem *fault);

typedef struct {
    span content;
    int64_t pose_count, route_count; /* of the batch; of the job's plan */
} new_batch;

/* Adds nothing if the job has that batch. Sets `stored` to the poses that it then has. */
bool store_add_batch(store *self, const identifier *job_id, const new_batch *batch, int64_t *stored,
                     problem *fault);

/* One after another, in no order. */
bool store_get_batches(store *self, const identifier *job_id, buffer *batches, problem *fault);

#endif
