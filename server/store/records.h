/* What the store's operations share: rows as clients see them, and the steps that end a job. */
#ifndef OARP_SERVER_STORE_RECORDS_H
#define OARP_SERVER_STORE_RECORDS_H

#include "server/store/sql/sql.h"

/* The columns that write_map, write_site and write_job take. */
#define MAP_COLUMNS "position, created_at, document"
#define SITE_COLUMNS "position, id, map_id, revision, created_at, updated_at, document"
#define JOB_COLUMNS                                                                                \
    "position, id, map_id, state, cached, stage, fraction, request, jobs.created_at, started_at, " \
    "finished_at, timing, summary, error, site_id, metadata"

/* Append ,"name": and a column that holds JSON, or a time. */
void write_json(buffer *out, const char *name, const sql_value *value);
void write_time(buffer *out, const char *name, const sql_value *value);

/* Appends the members of a column that holds a JSON object, without its braces. */
void write_members(buffer *out, const sql_value *object);

/* Fails the transaction if `out` ran out of memory. */
void check_written(sql *db, const buffer *out);

void write_map(buffer *out, const sql_value *row);
void write_site(buffer *out, const sql_value *row);
void write_job(buffer *out, const sql_value *row);

void view_job_row(sql *db, const sql_value *row, job_view *view);

/* Refuses with not_found if there is no such job. */
void view_job(sql *db, const identifier *id, job_view *view);

void refuse_missing(sql *db, const char *kind, const identifier *id);

#define BACK_TO_QUEUE                                                                              \
    "state = 'queued', stage = NULL, fraction = 0, lease = NULL, started_at = NULL"

/* Closes an UPDATE that ends jobs. Its rows go to announce_ended. */
#define RETURNING_ENDED " RETURNING id, webhook"

/* Notifies listeners, and stores the webhook calls that are now owed. */
void announce_ended(sql *db, sql_rows ended);

/* Gives the plan with this cache key, if there is one, to all queued jobs that ask for it. Returns
 * how many there were. */
size_t answer_from_cache(sql *db, const identifier *cache_key);

int64_t count_queued(sql *db);

#endif
