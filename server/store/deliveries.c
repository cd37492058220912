#include "server/store/deliveries.h"

#include "server/store/sql/sql.h"

typedef enum { LINE_GOES_ON, LINE_FOUND, LINE_ENDED } line_state;

/* Reads a part of the line, so that a long one takes no more memory than a short one. */
static line_state look_along(sql *db, delivery_place *place, const delivery_filter *filter) {
    sql_rows rows = SQL(db,
                        "SELECT due_at, job_id, url FROM deliveries WHERE due_at <= now_ms() "
                        "AND due_at >= $1 AND (due_at > $1 OR job_id > coalesce($2, '')) "
                        "ORDER BY due_at, job_id LIMIT 100",
                        sql_integer(place->due_at), sql_id(&place->job_id));
    for (size_t i = 0; i < rows.count; i++) {
        const sql_value *row = sql_row(rows, i);
        *place = (delivery_place){row[0].integer, identifier_from(row[1].bytes)};
        if (filter->wants(filter->context, row[2].bytes)) return LINE_FOUND;
    }
    return rows.count ? LINE_GOES_ON : LINE_ENDED;
}

bool store_find_delivery(store *self, delivery_place *place, delivery_filter filter) {
    line_state state = LINE_GOES_ON;
    for (problem ignored; state == LINE_GOES_ON;) {
        sql *db = sql_begin(self, SQL_READ);
        state = look_along(db, place, &filter);
        sql_end(db, &ignored);
    }
    return state == LINE_FOUND;
}

bool store_claim_delivery(store *self, const identifier *job_id, double seconds, delivery *call,
                          problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE_LAZY);
    const sql_value *row =
        SQL_ROW(db,
                "UPDATE deliveries SET attempts = attempts + 1, due_at = now_ms() + $2 "
                "WHERE job_id = (SELECT job_id FROM deliveries "
                "WHERE job_id = $1 AND due_at <= now_ms() {FOR UPDATE SKIP LOCKED}) "
                "RETURNING job_id, attempts, url, body",
                sql_id(job_id), sql_milliseconds(seconds));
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
