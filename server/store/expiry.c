#include "server/store/sql/sql.h"

/* Small enough that other writers hardly wait. */
enum { BATCH_SIZE = 100 };

/* Deletes rows that meet the condition. In it, $1 is the age in milliseconds. */
#define EXPIRE(table, condition)                                                                   \
    "DELETE FROM " table " WHERE id IN (SELECT id FROM " table " WHERE " condition                 \
    " LIMIT $2 {FOR UPDATE SKIP LOCKED}) RETURNING id"

static const char *const statements[] = {
    /* The track of a site's job is the proof of its work, so it stays until the job is deleted. */
    EXPIRE("jobs", "finished_at < now_ms() - $1 AND NOT EXISTS (SELECT 1 FROM tracks "
                   "WHERE job_id = jobs.id AND (updated_at >= now_ms() - $1 "
                   "OR (jobs.site_id IS NOT NULL AND pose_count > 0)))"),
    EXPIRE("plans", "created_at < now_ms() - $1 "
                    "AND NOT EXISTS (SELECT 1 FROM jobs WHERE plan_id = plans.id)"),
    EXPIRE("maps", "used_at < now_ms() - $1 "
                   "AND NOT EXISTS (SELECT 1 FROM jobs WHERE map_id = maps.id) "
                   "AND NOT EXISTS (SELECT 1 FROM sites WHERE map_id = maps.id)"),
};

bool store_expire(store *self, double seconds, bool *more, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    *more = false;
    for (size_t i = 0; i < sizeof statements / sizeof *statements; i++) {
        sql_rows gone = SQL(db, statements[i], sql_milliseconds(seconds), sql_integer(BATCH_SIZE));
        *more |= gone.count == BATCH_SIZE;
    }
    return sql_end(db, fault);
}
