/* The batches of poses that robots send. */
#include "server/store/records.h"

/* Over a hundred hours at 10 Hz. A report holds them all in memory. */
enum { MAX_JOB_POSES = 4000000 };

bool store_get_totals(store *self, const identifier *job_id, track_totals *totals, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row = SQL_ROW(db,
                                   "SELECT map_id, route_count, pose_count, updated_at "
                                   "FROM jobs LEFT JOIN tracks ON job_id = id WHERE id = $1",
                                   sql_id(job_id));
    if (row)
        *totals = (track_totals){identifier_from(row[0].bytes), row[1].integer, row[2].integer,
                                 row[3].integer};
    else
        refuse_missing(db, "job", job_id);
    return sql_end(db, fault);
}

bool store_get_report_size(store *self, const identifier *job_id, size_t *size, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row =
        SQL_ROW(db,
                "SELECT coalesce(pose_count, 0) + length(floors.content) + length(plans.content) "
                "+ coalesce(length(resumed.content), 0) FROM jobs "
                "JOIN floors ON floors.map_id = jobs.map_id JOIN plans ON plans.id = plan_id "
                "LEFT JOIN resume_states AS resumed ON resumed.job_id = jobs.id "
                "LEFT JOIN tracks ON tracks.job_id = jobs.id WHERE jobs.id = $1",
                sql_id(job_id));
    *size = row ? (size_t)row[0].integer : 0;
    return sql_end(db, fault);
}

static identifier batch_id(const identifier *job_id, span content) {
    identifier both[] = {*job_id, identifier_of(content)};
    return identifier_of((span){(const char *)both, sizeof both});
}

bool store_add_batch(store *self, const identifier *job_id, const new_batch *batch, int64_t *stored,
                     problem *fault) {
    identifier id = batch_id(job_id, batch->content);
    sql *db = sql_begin(self, SQL_WRITE);
    if (!SQL_ROW(db, "SELECT 1 FROM jobs WHERE id = $1 {FOR KEY SHARE}", sql_id(job_id)))
        refuse_missing(db, "job", job_id);
    SQL(db, "INSERT INTO tracks VALUES ($1, $2, 0, now_ms()) ON CONFLICT DO NOTHING",
        sql_id(job_id), sql_integer(batch->route_count));
    bool is_new =
        batch->pose_count > 0 &&
        SQL_ROW(db,
                "INSERT INTO pose_batches VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING id",
                sql_id(&id), sql_id(job_id), sql_bytes(batch->content));
    if (is_new)
        SQL(db,
            "UPDATE tracks SET pose_count = pose_count + $2, updated_at = now_ms() "
            "WHERE job_id = $1",
            sql_id(job_id), sql_integer(batch->pose_count));
    const sql_value *row =
        SQL_ROW(db, "SELECT pose_count FROM tracks WHERE job_id = $1", sql_id(job_id));
    *stored = row ? row[0].integer : 0;
    if (*stored > MAX_JOB_POSES)
        sql_refuse_over(
            db, 422, "too_large", MAX_JOB_POSES,
            "With this batch the job would have %lld poses; the limit is %d. Resume it as a "
            "new job, and send fewer poses a second.",
            (long long)*stored, MAX_JOB_POSES);
    return sql_end(db, fault);
}

bool store_get_batches(store *self, const identifier *job_id, buffer *batches, problem *fault) {
    enum { PAGE = 64 };
    identifier last = {"0"};
    sql *db = sql_begin(self, SQL_SNAPSHOT);
    for (size_t count = PAGE; count == PAGE; sql_free_rows(db)) {
        sql_rows rows = SQL(db,
                            "SELECT id, content FROM pose_batches WHERE job_id = $1 AND id > $2 "
                            "ORDER BY id LIMIT $3",
                            sql_id(job_id), sql_id(&last), sql_integer(PAGE));
        count = rows.count;
        for (size_t i = 0; i < count; i++) sql_copy_out(db, &sql_row(rows, i)[1], batches);
        if (count > 0) last = identifier_from(sql_row(rows, count - 1)[0].bytes);
    }
    return sql_end(db, fault);
}
