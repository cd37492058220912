#include "server/store/queue.h"

#include <string.h>

#include "api/json.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/store/records.h"
#include "server/store/sql/driver.h"

/* A unique index lets only one of several equal jobs run. The others wait here for its plan. */
static const char next_job[] =
    "SELECT id, map_id, cache_key, now_ms() - created_at, deaths, request, "
    "(SELECT content FROM resume_states WHERE job_id = next.id) "
    "FROM jobs AS next WHERE state = 'queued' AND NOT EXISTS "
    "(SELECT 1 FROM jobs WHERE state = 'running' AND cache_key = next.cache_key) "
    "ORDER BY priority DESC, position LIMIT 1 {FOR UPDATE OF next SKIP LOCKED}";

static identifier new_token(const store *self) {
    identifier token = identifier_random();
    memcpy(token.text, self->daemon_mark, DAEMON_MARK_LENGTH);
    return token;
}

/* Returns the number of cache hits. */
static size_t claim_next(sql *db, claim_terms terms, claimed_job *job) {
    enum { ID, MAP_ID, CACHE_KEY, WAITED, DEATHS, REQUEST, RESUME_STATE };
    size_t hits = 0;
    for (const sql_value *row; (row = sql_row(sql_run(db, next_job, NULL, 0), 0));) {
        /* It may have been queued just as its equal ended. */
        job->cache_key = identifier_from(row[CACHE_KEY].bytes);
        size_t answered = answer_from_cache(db, &job->cache_key);
        hits += answered;
        if (answered > 0) continue;

        int64_t deaths = job->deaths = row[DEATHS].integer;
        job->held_back = terms.last_attempt != (deaths > 0 && deaths + 1 >= terms.max_deaths);
        if (job->held_back) break;

        job->lease = (lease){identifier_from(row[ID].bytes), new_token(db->store)};
        job->map_id = identifier_from(row[MAP_ID].bytes);
        job->waited = (double)row[WAITED].integer / MS_PER_SECOND;
        sql_copy_out(db, &row[REQUEST], &job->request);
        sql_copy_out(db, &row[RESUME_STATE], &job->resume_state);
        SQL(db,
            "UPDATE jobs SET state = 'running', started_at = now_ms(), lease = $2, "
            "lease_until = now_ms() + $3 WHERE id = $1",
            row[ID], sql_id(&job->lease.token), sql_milliseconds(terms.lease_seconds));
        /* The update may have waited, at the unique index, for an equal job to end. */
        if (SQL_ROW(db, "SELECT 1 FROM plans WHERE id = $1", row[CACHE_KEY])) sql_fail_race(db);
        sql_notify(db, EVENT_CHANGED, &job->lease.job_id);
        break;
    }
    return hits;
}

bool store_claim_job(store *self, claim_terms terms, claimed_job *job, problem *fault) {
    for (int tries = 1;; tries++) {
        /* A claim that the machine forgets leaves the job queued, and its result fenced off. */
        sql *db = sql_begin(self, SQL_WRITE_LAZY);
        size_t hits = claim_next(db, terms, job);
        if (sql_end(db, fault)) {
            metric_add(METRIC_CACHE_HITS, (double)hits);
            return true;
        }
        claimed_job_free(job);
        if (!fault->lost_race || tries == SQL_MAX_TRIES) return false;
    }
}

void claimed_job_free(claimed_job *job) {
    buffer_free(&job->request);
    buffer_free(&job->resume_state);
    *job = (claimed_job){0};
}

bool store_renew_lease(store *self, const lease *claim, double lease_seconds, const char *stage,
                       double fraction, bool *held, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    *held = SQL_ROW(db,
                    "UPDATE jobs SET lease_until = now_ms() + $3, stage = coalesce($4, stage), "
                    "fraction = $5 WHERE id = $1 AND lease = $2 RETURNING id",
                    sql_id(&claim->job_id), sql_id(&claim->token), sql_milliseconds(lease_seconds),
                    sql_string(stage), sql_real(fraction)) != NULL;
    if (*held && stage) sql_notify(db, EVENT_CHANGED, &claim->job_id);
    return sql_end(db, fault);
}

static sql_rows succeed(sql *db, const claimed_job *job, const job_result *result) {
    /* The plan goes first, so that no lock is held while its megabytes travel. */
    SQL(db,
        "INSERT INTO plans SELECT $1, id, now_ms(), $3, $4, $5 FROM maps WHERE id = $2 "
        "ON CONFLICT DO NOTHING",
        sql_id(&job->cache_key), sql_id(&job->map_id), sql_text(result->timing),
        sql_text(result->summary), sql_bytes(result->packed_plan));
    return SQL(db,
               "UPDATE jobs SET state = 'succeeded', plan_id = cache_key, stage = NULL, "
               "fraction = 1, lease = NULL, finished_at = now_ms(), timing = $3, summary = $4 "
               "WHERE id = $1 AND lease = $2" RETURNING_ENDED,
               sql_id(&job->lease.job_id), sql_id(&job->lease.token), sql_text(result->timing),
               sql_text(result->summary));
}

static sql_rows fail(sql *db, const lease *claim, span error) {
    return SQL(db,
               "UPDATE jobs SET state = 'failed', stage = NULL, lease = NULL, "
               "finished_at = now_ms(), error = $3 WHERE id = $1 AND lease = $2" RETURNING_ENDED,
               sql_id(&claim->job_id), sql_id(&claim->token), sql_text(error));
}

bool store_finish_job(store *self, const claimed_job *job, const job_result *result, bool *held,
                      problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    sql_rows ended =
        result->error.size > 0 ? fail(db, &job->lease, result->error) : succeed(db, job, result);
    bool lost = ended.count == 0 && !sql_failed(db);
    if (lost) sql_refuse(db, 409, "in_use", "The lease is lost.");
    announce_ended(db, ended);
    size_t hits = answer_from_cache(db, &job->cache_key);
    *held = sql_end(db, fault);
    if (*held) metric_add(METRIC_CACHE_HITS, (double)hits);
    return *held || lost;
}

static bool requeue(sql *db, const lease *claim) {
    bool held =
        SQL_ROW(db, "UPDATE jobs SET " BACK_TO_QUEUE " WHERE id = $1 AND lease = $2 RETURNING id",
                sql_id(&claim->job_id), sql_id(&claim->token));
    if (held) sql_notify(db, EVENT_QUEUED, &claim->job_id);
    return held;
}

bool store_release_job(store *self, const claimed_job *job, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    if (!requeue(db, &job->lease))
        SQL(db,
            "UPDATE jobs SET deaths = deaths - 1 "
            "WHERE id = $1 AND deaths > $2 AND finished_at IS NULL",
            sql_id(&job->lease.job_id), sql_integer(job->deaths));
    return sql_end(db, fault);
}

static void fail_as_crashed(sql *db, const lease *claim, int64_t deaths) {
    problem crashed;
    problem_set(&crashed, 500, "crashed",
                "The service died while planning this job, and attempt %lld was the last "
                "(--max-attempts). If it ran out of memory, try a wider tool or a smaller area.",
                (long long)deaths);
    json_t *document = problem_json(&crashed);
    buffer error = {0};
    if (document) json_write(&error, document);
    announce_ended(db, fail(db, claim, buffer_span(&error)));
    buffer_free(&error);
    json_decref(document);
}

/* Each of a daemon's connections holds a lock that is named by its mark. */
_Static_assert(DAEMON_MARK_LENGTH == 8, "as in the statement below");
static const char blame_orphans[] =
    "UPDATE jobs SET deaths = deaths + 1 {- (EXISTS (SELECT 1 FROM pg_locks "
    "WHERE locktype = 'advisory' AND classid = hashtext('oarp')::oid "
    "AND objid = hashtext(left(lease, 8))::oid))::int} "
    "WHERE id IN (SELECT id FROM jobs WHERE state = 'running' "
    "{AND lease_until < now_ms() FOR UPDATE SKIP LOCKED}) RETURNING id, lease, deaths";

bool store_recover_jobs(store *self, int64_t max_deaths, double deadline, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    sql_rows orphans = sql_run(db, blame_orphans, NULL, 0);
    if (clock_steady() > deadline) {
        sql_refuse(db, 503, "storage_unavailable", "The database was slow to answer.");
        orphans.count = 0;
    }
    for (size_t i = 0; i < orphans.count; i++) {
        const sql_value *row = sql_row(orphans, i);
        lease claim = {identifier_from(row[0].bytes), identifier_from(row[1].bytes)};
        int64_t deaths = row[2].integer;
        log_event(LEVEL_WARNING, "job_orphaned", "{s:s, s:i}", "job_id", claim.job_id.text,
                  "deaths", (int)deaths);
        if (deaths >= max_deaths)
            fail_as_crashed(db, &claim, deaths);
        else
            requeue(db, &claim);
    }
    if (!sql_end(db, fault)) return false;
    metric_add(METRIC_JOBS_RECOVERED, (double)orphans.count);
    return true;
}

bool store_count_queued(store *self, int64_t *count, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    *count = count_queued(db);
    return sql_end(db, fault);
}
