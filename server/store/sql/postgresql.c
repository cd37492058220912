/* The PostgreSQL driver. */
#include <endian.h>
#include <errno.h>
#include <libpq-fe.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/store/sql/driver.h"

/* From the pg_type catalogue. */
enum { BOOL_TYPE = 16, BYTEA_TYPE = 17, INT8_TYPE = 20, TEXT_TYPE = 25, FLOAT8_TYPE = 701 };

enum { BINARY_FORMAT = 1, READ_TIMEOUT_MS = 5000, WRITE_TIMEOUT_MS = 30000, LISTEN_POLL_MS = 100 };

static const double reconnect_seconds = 0.1;

/* While the server is away, requests fail at once, and only the listener's thread keeps trying. */
typedef struct {
    char *url;
    atomic_bool away;
    atomic_uint returns; /* from being away */
    ticker listener;
    sql listening;
} postgresql_server;

typedef struct {
    PGconn *handle;
    unsigned returns; /* the server's count when this was made */
    buffer prepared;  /* the names of its statements */
} postgresql_link;

static PGconn *handle_of(const sql *db) { return ((postgresql_link *)db->link)->handle; }

static void *open_server(const char *url, store_use use, problem *fault) {
    (void)use;
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    if (!options) {
        /* libpq's message would quote the URL, password and all. */
        problem_set(fault, 503, "storage_unavailable",
                    "The URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE.");
        return NULL;
    }
    PQconninfoFree(options);
    postgresql_server *server = calloc(1, sizeof *server);
    if (!server || !(server->url = strdup(url))) {
        free(server);
        problem_no_memory(fault);
        return NULL;
    }
    return server;
}

static void close_server(void *state) {
    postgresql_server *server = state;
    free(server->url);
    free(server);
}

static void disconnect(sql *db) {
    postgresql_link *link = db->link;
    if (!link) return;
    PQfinish(link->handle);
    buffer_free(&link->prepared);
    free(link);
    db->link = NULL;
}

static void drop(sql *db, const char *reason) {
    sql_fail(db, reason);
    disconnect(db);
}

static void lose_server(sql *db, const char *reason) {
    ((postgresql_server *)db->store->state)->away = true;
    drop(db, reason);
}

static bool await_socket(const sql *db, short events, int timeout_ms) {
    struct pollfd socket = {.fd = PQsocket(handle_of(db)), .events = events};
    int ready = 0;
    do ready = poll(&socket, 1, timeout_ms);
    while (ready < 0 && errno == EINTR);
    return ready > 0;
}

/* Waits with a timeout, which PQexec lacks. A subcommand's statements may take as long as they
 * need. NULL after the last result. */
static PGresult *next_result(sql *db) {
    int timeout_ms = db->mode == SQL_READ ? READ_TIMEOUT_MS : WRITE_TIMEOUT_MS;
    if (!db->store->serving) timeout_ms = -1;
    while (db->link) {
        int unsent = PQflush(handle_of(db));
        if (unsent == 0 && !PQisBusy(handle_of(db))) return PQgetResult(handle_of(db));
        if (unsent >= 0 && !await_socket(db, unsent ? POLLIN | POLLOUT : POLLIN, timeout_ms))
            lose_server(db, "PostgreSQL does not answer");
        else if (unsent < 0 || !PQconsumeInput(handle_of(db)))
            drop(db, PQerrorMessage(handle_of(db)));
    }
    return NULL;
}

static sql_value field_value(const PGresult *result, int row, int column) {
    if (PQgetisnull(result, row, column)) return (sql_value){SQL_NULL};
    span bytes = {PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column)};
    Oid type = PQftype(result, column);
    if (type == BOOL_TYPE) return sql_integer(bytes.data[0]);
    if (type == BYTEA_TYPE) return sql_bytes(bytes);
    if (type != INT8_TYPE && type != FLOAT8_TYPE) return sql_text(bytes);
    uint64_t bits = 0;
    double real = 0;
    memcpy(&bits, bytes.data, sizeof bits);
    bits = be64toh(bits);
    memcpy(&real, &bits, sizeof real);
    return type == INT8_TYPE ? sql_integer((int64_t)bits) : sql_real(real);
}

static void report(sql *db, const PGresult *result) {
    /* Class 23 is a broken constraint, and class 40 a deadlock or the like. */
    span state = text_span(PQresultErrorField(result, PG_DIAG_SQLSTATE));
    /* The full message may quote rows. */
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (text_starts(state, "23") || text_starts(state, "40"))
        sql_fail_race(db);
    else
        sql_fail(db, message ? message : PQresultErrorMessage(result));
}

static size_t collect(sql *db, bool sent) {
    if (!sent) drop(db, PQerrorMessage(handle_of(db)));
    int columns = 0;
    for (PGresult *result; (result = next_result(db)); PQclear(result)) {
        ExecStatusType status = PQresultStatus(result);
        if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) report(db, result);
        if (!PQbinaryTuples(result)) continue; /* a script's rows */
        columns = PQnfields(result);
        for (int row = 0; row < PQntuples(result); row++)
            for (int i = 0; i < columns; i++) sql_add_value(db, field_value(result, row, i));
    }
    return (size_t)columns;
}

static void script(sql *db, const char *statements) {
    collect(db, PQsendQuery(handle_of(db), statements));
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
        drop(db, "out of memory");
    } else if (!link->prepared.data || !strstr(link->prepared.data, name.text)) {
        collect(db, PQsendPrepare(link->handle, name.text, text.data, (int)count, types));
        if (!db->failed) buffer_format(&link->prepared, "%s ", name.text);
    }
    buffer_free(&text);
    return name;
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
    if (db->failed || !db->link) return 0;
    return collect(db, PQsendQueryPrepared(handle_of(db), name.text, (int)count, values, sizes,
                                           formats, BINARY_FORMAT));
}

static void ignore_notice(void *context, const char *message) { (void)context, (void)message; }

static void open_link(sql *db) {
    postgresql_server *server = db->store->state;
    postgresql_link *link = db->link = calloc(1, sizeof *link);
    if (!link) {
        sql_fail(db, "out of memory");
        return;
    }
    link->returns = server->returns;
    /* The URL comes last, so that it may override the rest. */
    const char *const names[] = {"application_name",
                                 "connect_timeout",
                                 "keepalives_idle",
                                 "tcp_user_timeout",
                                 "client_encoding",
                                 "dbname",
                                 NULL};
    const char *const values[] = {"oarpd", "3", "10", "20000", "UTF8", server->url, NULL};
    link->handle = PQconnectdbParams(names, values, true);
    if (PQstatus(handle_of(db)) != CONNECTION_OK || PQsetnonblocking(handle_of(db), true) != 0)
        lose_server(db, PQerrorMessage(handle_of(db)));
    else
        PQsetNoticeProcessor(handle_of(db), ignore_notice, NULL);
    /* A plan that was made while a table was small must still do when it is large. */
    sql_script(db, "SET enable_seqscan = off; SET jit = off");
}

static void connect_to_server(sql *db) {
    postgresql_server *server = db->store->state;
    if (server->away) {
        drop(db, "PostgreSQL is out of reach");
        return;
    }
    /* An idle connection has nothing to read, unless the server has closed it. */
    const postgresql_link *link = db->link;
    if (link && link->returns == server->returns && PQstatus(handle_of(db)) == CONNECTION_OK &&
        !await_socket(db, POLLIN, 0))
        return;
    disconnect(db);
    open_link(db);
}

/* The server ends the transaction of a frozen daemon, whose locks would stop the others. */
#define BEGIN_WRITE                                                                                \
    "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '5s';"

static void begin(sql *db) {
    static const char *const statements[] = {
        [SQL_SNAPSHOT] = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        [SQL_WRITE] = BEGIN_WRITE,
        [SQL_WRITE_LAZY] = BEGIN_WRITE "SET LOCAL synchronous_commit = off"};
    script(db, statements[db->mode]);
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

static void begin_hearing(postgresql_server *server, sql *db) {
    disconnect(db);
    db->failed = false;
    open_link(db);
    sql_script(db, "LISTEN oarp");
    if (db->failed) {
        disconnect(db);
        clock_sleep(reconnect_seconds);
        return;
    }
    server->returns += server->away;
    server->away = false;
    sql_announce(db->store, (span){&(char){EVENT_MISSED}, 1});
}

static void hear_events(void *context) {
    sql *db = context;
    postgresql_server *server = db->store->state;
    if (!db->link || server->away)
        begin_hearing(server, db);
    else if (await_socket(db, POLLIN, LISTEN_POLL_MS) && !PQconsumeInput(handle_of(db)))
        drop(db, PQerrorMessage(handle_of(db)));
    if (!db->link) return;
    for (PGnotify *event; (event = PQnotifies(handle_of(db))); PQfreemem(event))
        sql_announce(db->store, text_span(event->extra));
}

static bool start_listening(store *self) {
    postgresql_server *server = self->state;
    server->listening.store = self;
    return ticker_start(&server->listener, 0, hear_events, &server->listening);
}

static void stop_listening(store *self) {
    postgresql_server *server = self->state;
    ticker_stop(&server->listener);
    disconnect(&server->listening);
}

const sql_driver postgresql_driver = {
    .migrations = "migrations/postgresql/",
    .shared = true,
    .open = open_server,
    .close = close_server,
    .connect = connect_to_server,
    .disconnect = disconnect,
    .begin = begin,
    .rollback = rollback,
    .run = run,
    .script = script,
    .get_version = get_version,
    .set_version = set_version,
    .listen = start_listening,
    .stop_listening = stop_listening,
};
