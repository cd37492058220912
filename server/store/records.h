/* What the store's operations share: rows as clients see them, and the steps that end a job. */
#ifndef OARP_SERVER_STORE_RECORDS_H
#define OARP_SERVER_STORE_RECORDS_H

#include "server/store/sql/sql.h"

/* The columns that write_job and view_job_row take. */
#define JOB_COLUMNS                                                                                \
    "position, id, map_id, state, cached, stage, fraction, request, jobs.created_at, started_at, " \
    "finished_at, timing, summary, error"

void write_job(buffer *out, const sql_value *row);

/* {"items", "next"} from up to limit + 1 rows, whose first column is their position. */
void write_page(sql *db, sql_rows rows, page_range range,
                void (*write_item)(buffer *, const sql_value *), buffer *page);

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
