/* Keys are random and long, so a plain hash hides them, and the time that a look-up takes tells
 * nothing about them. */
#include "server/store/keys.h"

#include "api/text.h"
#include "server/store/records.h"
#include "server/store/sql/driver.h"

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

/* With the mutex held. */
static key_check *recalled_check(key_memory *memory, const identifier *digest) {
    for (size_t i = 0; i < memory->added && i < MAX_RECALLED_KEYS; i++)
        if (identifier_equal(&memory->recalled[i].digest, digest))
            return &memory->recalled[i].check;
    return NULL;
}

static void remember(key_memory *memory, const identifier *digest, const key_check *check) {
    pthread_mutex_lock(&memory->mutex);
    key_check *known = recalled_check(memory, digest);
    if (!known && check->valid) {
        size_t place = memory->added++ % MAX_RECALLED_KEYS;
        memory->recalled[place].digest = *digest;
        known = &memory->recalled[place].check;
    }
    if (known) *known = *check;
    pthread_mutex_unlock(&memory->mutex);
}

bool store_recall_key(store *self, span secret, key_check *check) {
    identifier digest = identifier_of(secret);
    pthread_mutex_lock(&self->keys.mutex);
    const key_check *known = recalled_check(&self->keys, &digest);
    *check = known ? *known : (key_check){.required = self->keys.seen_any};
    pthread_mutex_unlock(&self->keys.mutex);
    return check->valid || !check->required;
}

void store_look_for_keys(store *self) {
    if (self->keys.seen_any) return;
    sql *db = sql_begin(self, SQL_READ);
    if (sql_run(db, "SELECT 1 FROM keys LIMIT 1", NULL, 0).count) self->keys.seen_any = true;
    problem ignored;
    sql_end(db, &ignored);
}

static void read_check(sql *db, const sql_value *row, span secret, const identifier *digest,
                       key_check *check) {
    key_memory *memory = &db->store->keys;
    if (row[LOCKED].integer) memory->seen_any = true;
    *check = (key_check){.required = memory->seen_any,
                         .valid = row[NAME].type != SQL_NULL,
                         .read_only = row[READ_ONLY].integer};
    text_copy(check->name, sizeof check->name, row[NAME].bytes);
    if (row[LOCKED].integer)
        remember(memory, digest, check);
    else if (check->required && secret.size > 0) /* a 401 would tell the client to give up */
        sql_refuse(db, 503, "storage_unavailable",
                   "The database has lost its keys, as it does during a restore. Try again. If "
                   "this lasts, the operator must add a key.");
}

bool store_check_key(store *self, span secret, key_check *check, problem *fault) {
    identifier digest = identifier_of(secret);
    sql *db = sql_begin(self, SQL_READ);
    const sql_value *row = SQL_ROW(db, CHECK_KEY(""), sql_id(&digest));
    if (row) read_check(db, row, secret, &digest, check);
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
    if (row) read_check(db, row, secret, &digest, check);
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
