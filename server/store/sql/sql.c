/* Transactions and rows. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/store/sql/driver.h"

enum { EVENT_LENGTH = 1 + IDENTIFIER_LENGTH };

sql_value sql_integer(int64_t value) { return (sql_value){SQL_INTEGER, .integer = value}; }
sql_value sql_real(double value) { return (sql_value){SQL_REAL, .real = value}; }
sql_value sql_milliseconds(double seconds) { return sql_integer(llround(seconds * MS_PER_SECOND)); }
sql_value sql_text(span text) {
    return (sql_value){text.size ? SQL_TEXT : SQL_NULL, .bytes = text};
}
sql_value sql_string(const char *text) { return sql_text(text_span(text)); }
sql_value sql_id(const identifier *id) { return sql_string(id ? id->text : NULL); }

sql_value sql_bytes(span bytes) {
    return (sql_value){bytes.size ? SQL_BYTES : SQL_NULL, .bytes = bytes};
}

const sql_value *sql_row(sql_rows rows, size_t index) {
    return index < rows.count ? rows.values + index * rows.columns : NULL;
}

bool sql_failed(const sql *db) { return db->failed; }

void sql_refuse_over(sql *db, int status, const char *code, double limit, const char *format, ...) {
    if (db->failed) return;
    char detail[sizeof db->fault.detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    db->failed = true;
    problem_set(&db->fault, status, code, "%s", detail);
    problem_value(&db->fault, "limit", limit);
}

void sql_fail(sql *db, const char *reason) {
    if (db->failed) return;
    db->unavailable = true;
    if (!db->store->serving) {
        span text = text_trim(text_span(reason));
        sql_refuse(db, 503, "storage_unavailable", "The database says: %.*s", (int)text.size,
                   text.data);
        return;
    }
    /* The reason may name hosts and paths, so clients do not see it. An outage is logged once a
     * second, not once a request. */
    static atomic_llong last_logged;
    long long second = (long long)clock_steady();
    if (atomic_exchange(&last_logged, second) != second)
        log_detail(LEVEL_ERROR, "storage_failed", reason);
    sql_refuse(db, 503, "storage_unavailable",
               "The database is full or out of reach; the service's log says which. Try again.");
}

void sql_fail_race(sql *db) {
    if (db->failed) return;
    sql_refuse(db, 503, "storage_unavailable",
               "Another request changed the same records. Try again.");
    db->fault.lost_race = true;
}

static void fail_for_memory(sql *db) {
    if (!db->failed) problem_no_memory(&db->fault);
    db->failed = true;
}

/* Takes over a block, to be freed with the rows. */
static bool keep(sql *db, void *block) {
    buffer_append(&db->blocks, &block, sizeof block);
    if (block && !db->blocks.failed) return true;
    free(block);
    fail_for_memory(db);
    return false;
}

void sql_free_rows(sql *db) {
    void **blocks = (void **)db->blocks.data;
    for (size_t i = 0; i < db->blocks.size / sizeof *blocks; i++) free(blocks[i]);
    buffer_free(&db->blocks);
}

void sql_add_value(sql *db, sql_value value) {
    if (value.type == SQL_TEXT || value.type == SQL_BYTES) {
        buffer copy = {0};
        buffer_append(&copy, value.bytes.data, value.bytes.size);
        if (!keep(db, copy.data)) return;
        value.bytes = buffer_span(&copy);
    }
    buffer_append(&db->values, &value, sizeof value);
}

sql_rows sql_run(sql *db, const char *statement, const sql_value *parameters, size_t count) {
    if (db->failed) return (sql_rows){0};
    size_t columns = db->store->driver->run(db, statement, parameters, count);
    buffer values = db->values;
    db->values = (buffer){0};
    if (values.failed) fail_for_memory(db);
    if (!values.data || !keep(db, values.data) || db->failed) return (sql_rows){0};
    return (sql_rows){values.size / sizeof(sql_value) / columns, columns,
                      (const sql_value *)values.data};
}

void sql_script(sql *db, const char *statements) {
    if (!db->failed) db->store->driver->script(db, statements);
}

void sql_copy_out(sql *db, const sql_value *value, buffer *out) {
    buffer_append(out, value->bytes.data, value->bytes.size);
    if (out->failed) fail_for_memory(db);
}

void sql_notify(sql *db, store_event event, const identifier *job_id) {
    char text[EVENT_LENGTH + 1];
    snprintf(text, sizeof text, "%c%s", event, job_id->text);
    if (db->store->driver->shared)
        SQL(db, "SELECT pg_notify('oarp', $1)", sql_string(text));
    else
        buffer_append(&db->events, text, EVENT_LENGTH);
}

void sql_announce(store *self, span event) {
    if (!self->listener || event.size == 0) return;
    identifier job_id = identifier_from(text_from(event, 1));
    self->listener(self->listener_context, (store_event)event.data[0], &job_id);
}

static bool writes(sql_mode mode) { return mode == SQL_WRITE || mode == SQL_WRITE_LAZY; }

/* Returns false if the caller should take another connection. A server that refuses one more is
 * not away: it may have a limit for us. */
static bool connect_or_pass(store *self, sql *db) {
    if (self->away) {
        sql_fail(db, "PostgreSQL is out of reach");
        return true;
    }
    self->driver->connect(db);
    if (db->link || !self->driver->shared || !self->serving) return true;
    if (pool_do_without(self, db)) return false;
    self->away = true;
    return true;
}

sql *sql_begin(store *self, sql_mode mode) {
    sql *db = NULL;
    do {
        db = pool_borrow(self, writes(mode));
        db->store = self;
        db->mode = mode;
        db->failed = db->unavailable = false;
    } while (!connect_or_pass(self, db));
    if (mode != SQL_READ && !db->failed) self->driver->begin(db);
    return db;
}

bool sql_end(sql *db, problem *fault) {
    store *self = db->store;
    if (db->mode != SQL_READ) sql_script(db, "COMMIT");
    if (db->failed && db->link) self->driver->rollback(db);
    if (db->unavailable && writes(db->mode)) self->write_failed = true;

    bool done = !db->failed;
    if (!done) *fault = db->fault;
    buffer events = db->events;
    db->events = (buffer){0};
    sql_free_rows(db);
    pool_give_back(self, db);

    for (size_t at = 0; done && at < events.size; at += EVENT_LENGTH)
        sql_announce(self, (span){events.data + at, EVENT_LENGTH});
    buffer_free(&events);
    return done;
}
