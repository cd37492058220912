/* Keys are random and long, so a plain hash hides them, and the time that a look-up takes tells
 * nothing about them. */
#include "api/text.h"
#include "server/store/records.h"

bool store_add_key(store *self, const char *name, span secret, bool read_only, problem *fault) {
    identifier digest = identifier_of(secret);
    sql *db = sql_begin(self, SQL_WRITE);
    if (!SQL_ROW(db,
                 "INSERT INTO keys VALUES ($1, $2, $3, now_ms(), NULL) "
                 "ON CONFLICT DO NOTHING RETURNING name",
                 sql_id(&digest), sql_string(name), sql_integer(read_only)))
        sql_refuse(db, 409, "in_use", "A key is named %s already. Revoke it, or pick another name.",
                   name);
    return sql_end(db, fault);
}

/* Always gives one row. $1 is the key's digest. */
#define CHECK_KEY(more_columns)                                                                    \
    "SELECT locked, name, read_only" more_columns                                                  \
    " FROM (SELECT EXISTS (SELECT 1 FROM keys) AS locked) AS service "                             \
    "LEFT JOIN keys ON digest = $1 AND revoked_at IS NULL"

enum { LOCKED, NAME, READ_ONLY, JOB };

static void read_check(const sql_value *row, key_check *check) {
    *check = (key_check){.required = row[LOCKED].integer,
                         .valid = row[NAME].type != SQL_NULL,
                         .read_only = row[READ_ONLY].integer};
    text_copy(check->name, sizeof check->name, row[NAME].bytes);
}

bool store_check_key(store *self, span secret, key_check *check, problem *fault) {
    identifier digest = identifier_of(secret);
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row = SQL_ROW(db, CHECK_KEY(""), sql_id(&digest));
    if (row) read_check(row, check);
    return sql_end(db, fault);
}

bool store_check_key_for_job(store *self, span secret, const identifier *id, key_check *check,
                             job_view *view, problem *fault) {
    identifier digest = identifier_of(secret);
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row = SQL_ROW(
        db,
        CHECK_KEY(
            ", " JOB_COLUMNS) " LEFT JOIN jobs ON id = $2 AND (name IS NOT NULL OR NOT locked)",
        sql_id(&digest), sql_id(id));
    if (row) read_check(row, check);
    if (row && row[JOB].type != SQL_NULL) view_job_row(db, row + JOB, view);
    return sql_end(db, fault);
}

bool store_list_keys(store *self, key_visitor visit, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    sql_rows keys =
        sql_run(db, "SELECT name, read_only, created_at, revoked_at FROM keys ORDER BY created_at",
                NULL, 0);
    for (size_t i = 0; i < keys.count; i++) {
        const sql_value *key = sql_row(keys, i);
        visit(key[0].bytes, key[1].integer, key[2].integer, key[3].integer);
    }
    return sql_end(db, fault);
}

bool store_revoke_key(store *self, const char *name, problem *fault) {
    sql *db = sql_begin(self, SQL_WRITE);
    if (!SQL_ROW(db,
                 "UPDATE keys SET revoked_at = now_ms() WHERE name = $1 AND revoked_at IS NULL "
                 "RETURNING name",
                 sql_string(name)))
        sql_refuse(db, 404, "not_found", "No valid key is named %s. See oarpd key list.", name);
    return sql_end(db, fault);
}
