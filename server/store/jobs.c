/* Jobs as clients make, read and end them. */
#include "api/text.h"
#include "server/base/metrics.h"
#include "server/store/records.h"

static bool view_repeat(sql *db, const new_job *job, job_view *view) {
    if (!*job->idempotency_key.text) return false;
    const sql_value *row =
        SQL_ROW(db, "SELECT id, body_digest = $2 FROM jobs WHERE idempotency_key = $1",
                sql_id(&job->idempotency_key), sql_id(&job->body_digest));
    if (!row) return false;
    identifier id = identifier_from(row[0].bytes);
    if (!row[1].integer)
        sql_refuse(db, 422, "idempotency_mismatch",
                   "This Idempotency-Key made job %s, from a different request. Use a new key.",
                   id.text);
    view_job(db, &id, view);
    return true;
}

bool store_find_repeat(store *self, const new_job *job, job_view *view, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    view_repeat(db, job, view);
    return sql_end(db, fault);
}

/* Returns the number of cache hits. */
static size_t insert_job(sql *db, const new_job *job, int64_t max_queued, job_view *view) {
    identifier id = identifier_random();
    if (!SQL_ROW(db,
                 "INSERT INTO jobs (id, map_id, cache_key, state, priority, created_at, "
                 "idempotency_key, body_digest, webhook, request, site_id, label, metadata) "
                 "SELECT $1, id, $3, 'queued', $4, now_ms(), $5, $6, $7, $8, $9, $10, $11 "
                 "FROM maps WHERE id = $2 RETURNING id",
                 sql_id(&id), sql_id(&job->map_id), sql_id(&job->cache_key),
                 sql_real(job->priority), sql_id(&job->idempotency_key), sql_id(&job->body_digest),
                 sql_string(job->webhook), sql_text(job->request), sql_id(&job->site_id),
                 sql_string(job->label), sql_text(job->metadata)))
        refuse_missing(db, "map", &job->map_id);
    if (job->resume_state.size > 0)
        SQL(db, "INSERT INTO resume_states VALUES ($1, $2)", sql_id(&id),
            sql_bytes(job->resume_state));

    size_t hits = answer_from_cache(db, &job->cache_key);
    if (hits == 0) {
        if (count_queued(db) > max_queued)
            sql_refuse_over(
                db, 503, "queue_full", max_queued,
                "The queue is at its limit of %lld jobs (--max-queue). Try again later.",
                (long long)max_queued);
        sql_notify(db, EVENT_QUEUED, &id);
    }
    view_job(db, &id, view);
    return hits;
}

bool store_add_job(store *self, const new_job *job, int64_t max_queued, job_view *view,
                   problem *fault) {
    for (int tries = 1;; tries++) {
        sql *db = sql_begin(self, SQL_WRITE);
        size_t hits = view_repeat(db, job, view) ? 0 : insert_job(db, job, max_queued, view);
        if (sql_end(db, fault)) {
            metric_add(METRIC_CACHE_HITS, (double)hits);
            return true;
        }
        buffer_free(&view->document);
        if (!fault->lost_race || tries == SQL_MAX_TRIES) return false;
    }
}

bool store_get_job(store *self, const identifier *id, job_view *view, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    view_job(db, id, view);
    return sql_end(db, fault);
}

static void cancel(sql *db, const identifier *id) {
    announce_ended(db, SQL(db,
                           "UPDATE jobs SET state = 'cancelled', stage = NULL, lease = NULL, "
                           "finished_at = now_ms() "
                           "WHERE id = $1 AND finished_at IS NULL" RETURNING_ENDED,
                           sql_id(id)));
}

bool store_cancel_job(store *self, const identifier *id, job_view *view, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    cancel(db, id);
    view_job(db, id, view);
    return sql_end(db, fault);
}

bool store_delete_job(store *self, const identifier *id, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    cancel(db, id);
    const sql_value *row =
        SQL_ROW(db, "DELETE FROM jobs WHERE id = $1 RETURNING map_id", sql_id(id));
    if (row)
        SQL(db, "UPDATE maps SET used_at = now_ms() WHERE id = $1", row[0]);
    else
        refuse_missing(db, "job", id);
    return sql_end(db, fault);
}

bool store_get_plan(store *self, const identifier *job_id, stored_plan *plan, problem *fault) {
    enum { STATE, MAP_ID, FINISHED_AT, REQUEST, PLAN, RESUME_STATE, SITE_ID };
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row =
        SQL_ROW(db,
                "SELECT state, jobs.map_id, finished_at, request, plans.content, resumed.content, "
                "site_id FROM jobs LEFT JOIN plans ON plans.id = plan_id "
                "LEFT JOIN resume_states AS resumed ON job_id = jobs.id WHERE jobs.id = $1",
                sql_id(job_id));
    if (!row) {
        refuse_missing(db, "job", job_id);
    } else if (row[FINISHED_AT].type == SQL_NULL) {
        sql_refuse(db, 409, "not_ready",
                   "Job %s is still %s. Wait for it with the header Prefer: wait=60.", job_id->text,
                   row[STATE].bytes.data);
    } else if (row[PLAN].type == SQL_NULL) {
        sql_refuse(db, 409, "no_plan", "Job %s has no plan: %s.", job_id->text,
                   text_is(row[STATE].bytes, "failed") ? "it failed, and its error says why"
                                                       : "it was cancelled");
    } else {
        plan->map_id = identifier_from(row[MAP_ID].bytes);
        plan->site_id = identifier_from(row[SITE_ID].bytes);
        plan->finished_at = row[FINISHED_AT].integer;
        sql_copy_out(db, &row[REQUEST], &plan->request);
        sql_copy_out(db, &row[PLAN], &plan->packed);
        sql_copy_out(db, &row[RESUME_STATE], &plan->resume_state);
    }
    return sql_end(db, fault);
}

void stored_plan_free(stored_plan *plan) {
    buffer_free(&plan->packed);
    buffer_free(&plan->request);
    buffer_free(&plan->resume_state);
}
