/* The PostgreSQL driver: statements and transactions. */
#include <endian.h>
#include <poll.h>
#include <string.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/store/sql/postgresql_encoding.h"
#include "server/store/sql/postgresql_server.h"

/* From the pg_type catalogue. */
enum {
    BOOL_TYPE = 16,
    BYTEA_TYPE = 17,
    INT8_TYPE = 20,
    INT4_TYPE = 23,
    TEXT_TYPE = 25,
    FLOAT8_TYPE = 701
};

enum {
    BINARY_FORMAT = 1,
    READ_TIMEOUT_MS = 5000,
    WRITE_TIMEOUT_MS = 30000,
    /* The server then ends the transaction of a frozen daemon, whose locks would stop others. */
    IDLE_TIMEOUT_MS = 5000,
    SLOWEST_BYTES_PER_SECOND = 8192 /* as the default of --min-transfer-rate */
};

/* What this transaction's parameters may take to cross a slow link. */
static int sending_ms(const sql *db) {
    const postgresql_link *link = db->link;
    return (int)(link->sending_bytes / SLOWEST_BYTES_PER_SECOND) * MS_PER_SECOND;
}

/* A subcommand's statements may take as long as they need. */
static int timeout_ms(const sql *db) {
    if (!db->store->serving) return -1;
    return db->mode == SQL_READ ? READ_TIMEOUT_MS : WRITE_TIMEOUT_MS + sending_ms(db);
}

/* Waits with a timeout, which PQexec lacks. NULL after the last result. */
static PGresult *next_result(sql *db) {
    while (db->link) {
        int unsent = PQflush(handle_of(db));
        if (unsent == 0 && !PQisBusy(handle_of(db))) return PQgetResult(handle_of(db));
        short events = unsent ? POLLIN | POLLOUT : POLLIN;
        if (unsent >= 0 && !postgresql_await(db, events, timeout_ms(db))) {
            db->store->away = true;
            postgresql_drop(db, "PostgreSQL does not answer");
        } else if (unsent < 0 || !PQconsumeInput(handle_of(db))) {
            postgresql_drop(db, PQerrorMessage(handle_of(db)));
        }
    }
    return NULL;
}

/* No column has this type, but functions such as length give it. */
static sql_value int4_value(span bytes) {
    uint32_t bits = 0;
    memcpy(&bits, bytes.data, sizeof bits);
    return sql_integer((int32_t)be32toh(bits));
}

static sql_value field_value(const PGresult *result, int row, int column) {
    if (PQgetisnull(result, row, column)) return (sql_value){SQL_NULL};
    span bytes = {PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column)};
    Oid type = PQftype(result, column);
    if (type == BOOL_TYPE) return sql_integer(bytes.data[0]);
    if (type == BYTEA_TYPE) return sql_bytes(bytes);
    if (type == INT4_TYPE) return int4_value(bytes);
    if (type != INT8_TYPE && type != FLOAT8_TYPE) return sql_text(bytes);
    uint64_t bits = 0;
    double real = 0;
    memcpy(&bits, bytes.data, sizeof bits);
    bits = be64toh(bits);
    memcpy(&real, &bits, sizeof real);
    return type == INT8_TYPE ? sql_integer((int64_t)bits) : sql_real(real);
}

static void report(sql *db, const PGresult *result, const sql_value *parameters, size_t count) {
    span state = text_span(PQresultErrorField(result, PG_DIAG_SQLSTATE));
    /* The full message may quote rows. */
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (!message) message = PQresultErrorMessage(result);
    if (text_starts(state, "23") || text_starts(state, "40")) /* a constraint, or a deadlock */
        sql_fail_race(db);
    else if (text_is(state, "22P05")) /* untranslatable_character */
        postgresql_refuse_text(db, handle_of(db), message, parameters, count);
    else if (text_is(state, "25006")) /* read-only: a new connection looks for the primary */
        postgresql_drop(db, message);
    else
        sql_fail(db, message);
}

static size_t collect(sql *db, bool sent, const sql_value *parameters, size_t count) {
    if (!sent) postgresql_drop(db, PQerrorMessage(handle_of(db)));
    int columns = 0;
    for (PGresult *result; (result = next_result(db)); PQclear(result)) {
        ExecStatusType status = PQresultStatus(result);
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
            report(db, result, parameters, count);
        if (!PQbinaryTuples(result)) continue; /* a script's rows */
        columns = PQnfields(result);
        for (int row = 0; row < PQntuples(result); row++)
            for (int i = 0; i < columns; i++) sql_add_value(db, field_value(result, row, i));
    }
    return (size_t)columns;
}

static void script(sql *db, const char *statements) {
    collect(db, PQsendQuery(handle_of(db), statements), NULL, 0);
}

/* Parsing and planning cost more than running does, so each connection does them once. */
static identifier prepare(sql *db, const char *statement, const Oid *types, size_t count) {
    postgresql_link *link = db->link;
    buffer text = {0};
    for (const char *at = statement; *at;) {
        size_t length = strcspn(at, "{}");
        buffer_append(&text, at, length);
        at += length + (at[length] != '\0');
    }
    /* The types, hidden behind the NUL, are part of the name. */
    buffer_append(&text, "", 1);
    buffer_append(&text, types, count * sizeof *types);
    identifier name = identifier_of(buffer_span(&text));
    if (text.failed || link->prepared.failed) {
        postgresql_drop(db, "out of memory");
    } else if (!link->prepared.data || !strstr(link->prepared.data, name.text)) {
        collect(db, PQsendPrepare(link->handle, name.text, text.data, (int)count, types), NULL, 0);
        if (!db->failed) buffer_format(&link->prepared, "%s ", name.text);
    }
    buffer_free(&text);
    return name;
}

/* To the server, a transaction is idle until the whole of its next statement has come. */
static void allow_for_sending(sql *db, const sql_value *parameters, size_t count) {
    enum { MAX_COUNTED_BYTES = 1 << 30 }; /* keeps the timeouts within an int */
    postgresql_link *link = db->link;
    int before = sending_ms(db);
    for (size_t i = 0; i < count; i++) link->sending_bytes += parameters[i].bytes.size;
    if (link->sending_bytes > MAX_COUNTED_BYTES) link->sending_bytes = MAX_COUNTED_BYTES;
    if (sending_ms(db) == before) return;
    char statement[64];
    snprintf(statement, sizeof statement, "SET LOCAL idle_in_transaction_session_timeout = %d",
             IDLE_TIMEOUT_MS + sending_ms(db));
    script(db, statement);
}

static size_t run(sql *db, const char *statement, const sql_value *parameters, size_t count) {
    static const Oid type_of[] = {[SQL_INTEGER] = INT8_TYPE,
                                  [SQL_REAL] = FLOAT8_TYPE,
                                  [SQL_TEXT] = TEXT_TYPE,
                                  [SQL_BYTES] = BYTEA_TYPE};
    Oid types[SQL_MAX_PARAMETERS];
    uint64_t numbers[SQL_MAX_PARAMETERS];
    const char *values[SQL_MAX_PARAMETERS];
    int sizes[SQL_MAX_PARAMETERS], formats[SQL_MAX_PARAMETERS];
    for (size_t i = 0; i < count; i++) {
        const sql_value *value = &parameters[i];
        bool is_number = value->type == SQL_INTEGER || value->type == SQL_REAL;
        numbers[i] = (uint64_t)value->integer;
        if (value->type == SQL_REAL) memcpy(&numbers[i], &value->real, sizeof *numbers);
        numbers[i] = htobe64(numbers[i]);
        span bytes = is_number ? (span){(const char *)&numbers[i], sizeof *numbers} : value->bytes;
        types[i] = type_of[value->type];
        values[i] = value->type == SQL_NULL ? NULL : bytes.data;
        sizes[i] = (int)bytes.size;
        formats[i] = BINARY_FORMAT;
    }
    identifier name = prepare(db, statement, types, count);
    if (!db->failed && db->mode != SQL_READ) allow_for_sending(db, parameters, count);
    if (db->failed || !db->link) return 0;
    bool sent = PQsendQueryPrepared(handle_of(db), name.text, (int)count, values, sizes, formats,
                                    BINARY_FORMAT);
    return collect(db, sent, parameters, count);
}

static void begin(sql *db) {
    ((postgresql_link *)db->link)->sending_bytes = 0;
    char writing[160];
    snprintf(writing, sizeof writing,
             "BEGIN ISOLATION LEVEL READ COMMITTED;"
             "SET LOCAL idle_in_transaction_session_timeout = %d;%s",
             IDLE_TIMEOUT_MS,
             db->mode == SQL_WRITE_LAZY ? "SET LOCAL synchronous_commit = off" : "");
    script(db,
           db->mode == SQL_SNAPSHOT ? "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" : writing);
}

static void rollback(sql *db) {
    if (PQtransactionStatus(handle_of(db)) != PQTRANS_IDLE) script(db, "ROLLBACK");
}

static int64_t get_version(sql *db) {
    if (db->mode == SQL_WRITE) sql_script(db, "SELECT pg_advisory_xact_lock(hashtext('oarp'))");
    /* Unlike to_regclass, this sees a table that was made while we waited for the lock. */
    const char *exists = "SELECT 1 FROM pg_tables "
                         "WHERE tablename = $1 AND schemaname = current_schema()";
    if (!SQL_ROW(db, exists, sql_string("schema_version"))) return 0;
    const sql_value *row = sql_row(sql_run(db, "SELECT version FROM schema_version", NULL, 0), 0);
    return row ? row[0].integer : 0;
}

static void set_version(sql *db, int64_t version) {
    SQL(db, "UPDATE schema_version SET version = $1", sql_integer(version));
}

const sql_driver postgresql_driver = {
    .migrations = "migrations/postgresql/",
    .shared = true,
    .open = postgresql_open,
    .close = postgresql_close,
    .connect = postgresql_connect,
    .disconnect = postgresql_disconnect,
    .begin = begin,
    .rollback = rollback,
    .run = run,
    .script = script,
    .get_version = get_version,
    .set_version = set_version,
    .is_late = postgresql_is_late,
    .listen = postgresql_listen,
    .stop_listening = postgresql_stop_listening,
};
