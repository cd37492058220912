#include "server/store/records.h"

#include "server/base/clock.h"

enum {
    POSITION,
    ID,
    MAP_ID,
    STATE,
    CACHED,
    STAGE,
    FRACTION,
    REQUEST,
    CREATED_AT,
    STARTED_AT,
    FINISHED_AT,
    TIMING,
    SUMMARY,
    ERROR,
    SITE_ID,
    METADATA
};

static void write_name(buffer *out, const char *name) {
    buffer_text(out, ",\"");
    buffer_text(out, name);
    buffer_text(out, "\":");
}

void write_json(buffer *out, const char *name, const sql_value *value) {
    write_name(out, name);
    buffer_text(out, value->type == SQL_NULL ? "null" : value->bytes.data);
}

void write_time(buffer *out, const char *name, const sql_value *value) {
    write_name(out, name);
    if (value->type == SQL_NULL) {
        buffer_text(out, "null");
        return;
    }
    timestamp time = clock_format(value->integer);
    buffer_format(out, "\"%s\"", time.text);
}

void write_members(buffer *out, const sql_value *object) {
    buffer_append(out, object->bytes.data + 1, object->bytes.size - 2);
}

/* Status polls come this way, so it parses nothing. Every column is JSON or a word of ours. */
void write_job(buffer *out, const sql_value *row) {
    const char *state = row[STATE].bytes.data;
    buffer_format(out,
                  "{\"id\":\"%s\",\"map_id\":\"%s\",\"state\":\"%s\",\"cached\":%s,"
                  "\"progress\":{\"stage\":\"%s\",\"fraction\":%.3g}",
                  row[ID].bytes.data, row[MAP_ID].bytes.data, state,
                  row[CACHED].integer ? "true" : "false",
                  row[STAGE].type == SQL_NULL ? state : row[STAGE].bytes.data, row[FRACTION].real);
    if (row[SITE_ID].type == SQL_NULL)
        buffer_text(out, ",\"site_id\":null");
    else
        buffer_format(out, ",\"site_id\":\"%s\"", row[SITE_ID].bytes.data);
    write_json(out, "request", &row[REQUEST]);
    write_json(out, "metadata", &row[METADATA]);
    write_time(out, "created_at", &row[CREATED_AT]);
    write_time(out, "started_at", &row[STARTED_AT]);
    write_time(out, "finished_at", &row[FINISHED_AT]);
    write_json(out, "timing", &row[TIMING]);
    write_json(out, "summary", &row[SUMMARY]);
    write_json(out, "error", &row[ERROR]);
    buffer_text(out, "}");
}

void check_written(sql *db, const buffer *out) {
    if (out->failed) sql_refuse(db, 500, "internal", "The service is out of memory.");
}

void refuse_missing(sql *db, const char *kind, const identifier *id) {
    sql_refuse(db, 404, "not_found", "There is no %s %s. It may have been deleted, or expired.",
               kind, id->text);
}

static const sql_value *job_row(sql *db, const identifier *id) {
    const sql_value *row =
        SQL_ROW(db, "SELECT " JOB_COLUMNS " FROM jobs WHERE id = $1", sql_id(id));
    if (!row) refuse_missing(db, "job", id);
    return row;
}

void view_job_row(sql *db, const sql_value *row, job_view *view) {
    view->id = identifier_from(row[ID].bytes);
    view->ended = row[FINISHED_AT].type != SQL_NULL;
    write_job(&view->document, row);
    check_written(db, &view->document);
}

void view_job(sql *db, const identifier *id, job_view *view) {
    const sql_value *row = job_row(db, id);
    if (row) view_job_row(db, row, view);
}

static void add_delivery(sql *db, const identifier *job_id, sql_value url) {
    const sql_value *row = job_row(db, job_id);
    if (!row) return;
    buffer body = {0};
    buffer_format(&body, "{\"type\":\"job.%s\"", row[STATE].bytes.data);
    write_time(&body, "timestamp", &row[FINISHED_AT]);
    write_name(&body, "data");
    write_job(&body, row);
    buffer_text(&body, "}");
    check_written(db, &body);
    SQL(db, "INSERT INTO deliveries (job_id, url, due_at, body) VALUES ($1, $2, now_ms(), $3)",
        sql_id(job_id), url, sql_text(buffer_span(&body)));
    sql_notify(db, EVENT_DELIVERY_DUE, job_id);
    buffer_free(&body);
}

void announce_ended(sql *db, sql_rows ended) {
    for (size_t i = 0; i < ended.count; i++) {
        const sql_value *row = sql_row(ended, i);
        identifier id = identifier_from(row[0].bytes);
        sql_notify(db, EVENT_ENDED, &id);
        if (row[1].type != SQL_NULL) add_delivery(db, &id, row[1]);
    }
}

size_t answer_from_cache(sql *db, const identifier *cache_key) {
    const sql_value *plan =
        SQL_ROW(db, "SELECT timing, summary FROM plans WHERE id = $1", sql_id(cache_key));
    if (!plan) return 0;
    sql_rows ended = SQL(db,
                         "UPDATE jobs SET state = 'succeeded', cached = 1, plan_id = $1, "
                         "fraction = 1, started_at = now_ms(), finished_at = now_ms(), "
                         "timing = $2, summary = $3 "
                         "WHERE id IN (SELECT id FROM jobs WHERE cache_key = $1 "
                         "AND state = 'queued' {FOR UPDATE SKIP LOCKED})" RETURNING_ENDED,
                         sql_id(cache_key), plan[0], plan[1]);
    announce_ended(db, ended);
    return ended.count;
}

int64_t count_queued(sql *db) {
    sql_rows rows = sql_run(db, "SELECT count(*) FROM jobs WHERE state = 'queued'", NULL, 0);
    return rows.count ? rows.values[0].integer : 0;
}
