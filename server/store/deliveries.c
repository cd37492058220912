#include "server/store/deliveries.h"

#include "server/store/sql/sql.h"

bool store_claim_delivery(store *self, double seconds, delivery *call, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    const sql_value *row =
        SQL_ROW(db,
                "UPDATE deliveries SET attempts = attempts + 1, due_at = now_ms() + $1 "
                "WHERE job_id = (SELECT job_id FROM deliveries WHERE due_at <= now_ms() "
                "ORDER BY due_at LIMIT 1 {FOR UPDATE SKIP LOCKED}) "
                "RETURNING job_id, attempts, url, body",
                sql_milliseconds(seconds));
    if (row) {
        call->job_id = identifier_from(row[0].bytes);
        call->attempt = row[1].integer;
        sql_copy_out(db, &row[2], &call->url);
        sql_copy_out(db, &row[3], &call->body);
    }
    return sql_end(db, fault);
}

bool store_delay_delivery(store *self, const delivery *call, double seconds, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    SQL(db, "UPDATE deliveries SET due_at = now_ms() + $3 WHERE job_id = $1 AND attempts = $2",
        sql_id(&call->job_id), sql_integer(call->attempt), sql_milliseconds(seconds));
    return sql_end(db, fault);
}

bool store_delete_delivery(store *self, const delivery *call, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    SQL(db, "DELETE FROM deliveries WHERE job_id = $1", sql_id(&call->job_id));
    return sql_end(db, fault);
}
