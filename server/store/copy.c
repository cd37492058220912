/* Moves an installation from one database to another. */
#include <stdio.h>

#include "server/store/records.h"

enum { STATEMENT_SIZE = 128 };

/* Each after those it refers to. The key is the first column. A batch is read into memory whole. */
static const struct {
    const char *name, *key;
    int batch;
} tables[] = {
    {"maps", "position", 100},  {"floors", "map_id", 1},         {"plans", "id", 10},
    {"jobs", "position", 100},  {"resume_states", "job_id", 10}, {"deliveries", "job_id", 100},
    {"keys", "digest", 100},    {"sites", "position", 10},       {"tracks", "job_id", 100},
    {"pose_batches", "id", 10},
};

static void insert_rows(sql *to, const char *table, sql_rows rows) {
    buffer statement = {0};
    buffer_format(&statement, "INSERT INTO %s VALUES ($1", table);
    for (size_t i = 2; i <= rows.columns; i++) buffer_format(&statement, ", $%zu", i);
    buffer_text(&statement, ")");
    if (statement.failed || rows.columns > SQL_MAX_PARAMETERS)
        sql_refuse(to, 500, "internal", "Cannot copy the table %s.", table);
    for (size_t i = 0; i < rows.count; i++)
        sql_run(to, statement.data, sql_row(rows, i), rows.columns);
    buffer_free(&statement);
}

static void copy_table(sql *from, sql *to, const char *table, const char *key, int batch) {
    char first[STATEMENT_SIZE], next[STATEMENT_SIZE];
    snprintf(first, sizeof first, "SELECT * FROM %s ORDER BY %s LIMIT $1", table, key);
    snprintf(next, sizeof next, "SELECT * FROM %s WHERE %s > $2 ORDER BY %s LIMIT $1", table, key,
             key);
    if (SQL_ROW(to, first, sql_integer(1)))
        sql_refuse(to, 409, "in_use", "The destination is not empty: it has %s.", table);

    for (sql_rows rows = SQL(from, first, sql_integer(batch)); rows.count && !sql_failed(to);) {
        insert_rows(to, table, rows);
        sql_value last = sql_row(rows, rows.count - 1)[0];
        identifier id = identifier_from(last.bytes);
        sql_free_rows(from);
        rows = SQL(from, next, sql_integer(batch), last.type == SQL_TEXT ? sql_id(&id) : last);
    }
}

bool store_copy(store *from, store *to, problem *fault) {
    sql *source = sql_begin(from, SQL_SNAPSHOT), *target = sql_begin(to, SQL_WRITE);
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        copy_table(source, target, tables[i].name, tables[i].key, tables[i].batch);
    sql_script(target, "UPDATE jobs SET " BACK_TO_QUEUE " WHERE state = 'running'");
    if (store_is_shared(to))
        sql_script(target,
                   "SELECT setval(pg_get_serial_sequence('maps', 'position'), max(position)) "
                   "FROM maps;"
                   "SELECT setval(pg_get_serial_sequence('sites', 'position'), max(position)) "
                   "FROM sites;"
                   "SELECT setval(pg_get_serial_sequence('jobs', 'position'), max(position)) "
                   "FROM jobs; ANALYZE jobs");
    if (!sql_end(source, fault))
        sql_refuse(target, fault->status, fault->code, "%s", fault->detail);
    return sql_end(target, fault);
}
