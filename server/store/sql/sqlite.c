/* The SQLite driver. */
#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/store/sql/driver.h"

enum {
    APPLICATION_ID = 0x6f617270, /* "oarp" */
    BUSY_TIMEOUT_MS = 5000,
    MAX_STATEMENTS = 64,
    OWNER_ONLY = 0600
};

typedef struct {
    char *path;
    /* Holds the daemon's lock. Closing any descriptor of a file drops SQLite's own locks on it, so
     * this one outlives the connections. */
    int descriptor;
} sqlite_file;

typedef struct {
    sqlite3 *handle;
    bool in_wal_mode;
    size_t statement_count;
    struct {
        char *text;
        sqlite3_stmt *prepared;
    } statements[MAX_STATEMENTS];
} sqlite_link;

static void close_file(void *state) {
    sqlite_file *file = state;
    if (file->descriptor >= 0) close(file->descriptor);
    free(file->path);
    free(file);
}

static void *open_file(const char *path, store_use use, problem *fault) {
    /* Counting allocations takes a lock that all connections share. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite_file *file = calloc(1, sizeof *file);
    if (!file) {
        problem_no_memory(fault);
        return NULL;
    }
    int flags = O_RDWR | O_CLOEXEC | (use == STORE_SERVE || use == STORE_CREATE ? O_CREAT : 0);
    file->descriptor = open(path, flags, OWNER_ONLY);
    /* To SQLite, some relative paths mean a database in memory. */
    if (file->descriptor < 0 || !(file->path = realpath(path, NULL)))
        problem_set(fault, 503, "storage_unavailable", "Cannot open %s: %s.", path,
                    strerror(errno));
    else if ((use == STORE_SERVE || use == STORE_TO_MOVE) &&
             flock(file->descriptor, LOCK_EX | LOCK_NB) != 0)
        problem_set(fault, 503, "storage_unavailable", "Another daemon is using %s. %s", path,
                    use == STORE_SERVE
                        ? "Daemons can share only PostgreSQL."
                        : "Stop it first, or the copy would lack what it accepts next.");
    else
        return file;
    close_file(file);
    return NULL;
}

static sqlite3 *handle_of(const sql *db) { return ((sqlite_link *)db->link)->handle; }

static void script(sql *db, const char *statements) {
    if (sqlite3_exec(handle_of(db), statements, NULL, NULL, NULL) != SQLITE_OK)
        sql_fail(db, sqlite3_errmsg(handle_of(db)));
}

static void now_ms(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count, (void)arguments;
    sqlite3_result_int64(context, clock_unix_ms());
}

static void forget_statements(sqlite_link *link) {
    for (size_t i = 0; i < link->statement_count; i++) {
        sqlite3_finalize(link->statements[i].prepared);
        free(link->statements[i].text);
    }
    link->statement_count = 0;
}

static void disconnect(sql *db) {
    forget_statements(db->link);
    sqlite3_close(handle_of(db));
    free(db->link);
    db->link = NULL;
}

static void connect_to_file(sql *db) {
    if (db->link) return;
    const sqlite_file *file = db->store->state;
    sqlite_link *link = db->link = calloc(1, sizeof *link);
    if (!link) {
        sql_fail(db, "out of memory");
        return;
    }
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(file->path, &link->handle, flags, NULL) != SQLITE_OK ||
        sqlite3_busy_timeout(link->handle, BUSY_TIMEOUT_MS) != SQLITE_OK ||
        sqlite3_create_function(link->handle, "now_ms", 0, SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL,
                                now_ms, NULL, NULL) != SQLITE_OK)
        sql_fail(db, sqlite3_errmsg(link->handle));
    sql_script(db, "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 8388608");
    if (db->failed) disconnect(db);
}

static void begin(sql *db) {
    sqlite_link *link = db->link;
    if (db->mode == SQL_SNAPSHOT) {
        sql_script(db, "BEGIN");
        return;
    }
    /* Not on connecting: a file that is refused must stay untouched. */
    if (!link->in_wal_mode) sql_script(db, "PRAGMA journal_mode = WAL");
    link->in_wal_mode = !db->failed;
    sql_script(db, db->mode == SQL_WRITE ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                         : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
}

static void rollback(sql *db) {
    if (sqlite3_get_autocommit(handle_of(db))) return;
    if (sqlite3_exec(handle_of(db), "ROLLBACK", NULL, NULL, NULL) != SQLITE_OK) disconnect(db);
}

/* Drops what is in braces, and numbers the parameters as SQLite does. */
static void translate(const char *statement, buffer *out) {
    bool skipping = false;
    for (const char *at = statement; *at; at++) {
        if (*at == '{' || *at == '}')
            skipping = *at == '{';
        else if (!skipping)
            buffer_append(out, *at == '$' ? "?" : at, 1);
    }
}

static sqlite3_stmt *prepare(sqlite_link *link, const char *statement) {
    for (size_t i = 0; i < link->statement_count; i++)
        if (strcmp(link->statements[i].text, statement) == 0) return link->statements[i].prepared;
    if (link->statement_count == MAX_STATEMENTS) forget_statements(link);

    buffer translated = {0};
    translate(statement, &translated);
    char *text = strdup(statement);
    sqlite3_stmt *prepared = NULL;
    if (text && !translated.failed)
        sqlite3_prepare_v3(link->handle, translated.data, -1, SQLITE_PREPARE_PERSISTENT, &prepared,
                           NULL);
    buffer_free(&translated);
    if (!prepared) {
        free(text);
        return NULL;
    }
    link->statements[link->statement_count].text = text;
    link->statements[link->statement_count++].prepared = prepared;
    return prepared;
}

static int bind_value(sqlite3_stmt *statement, int index, const sql_value *value) {
    span bytes = value->bytes;
    switch (value->type) {
    case SQL_INTEGER: return sqlite3_bind_int64(statement, index, value->integer);
    case SQL_REAL: return sqlite3_bind_double(statement, index, value->real);
    case SQL_BYTES:
        return sqlite3_bind_blob64(statement, index, bytes.data, bytes.size, SQLITE_STATIC);
    case SQL_TEXT:
        return sqlite3_bind_text64(statement, index, bytes.data, bytes.size, SQLITE_STATIC,
                                   SQLITE_UTF8);
    default: return sqlite3_bind_null(statement, index);
    }
}

static sql_value column_value(sqlite3_stmt *statement, int column) {
    int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_INTEGER) return sql_integer(sqlite3_column_int64(statement, column));
    if (type == SQLITE_FLOAT) return sql_real(sqlite3_column_double(statement, column));
    const char *data = sqlite3_column_blob(statement, column);
    span bytes = {data, data ? (size_t)sqlite3_column_bytes(statement, column) : 0};
    return type == SQLITE_BLOB ? sql_bytes(bytes) : sql_text(bytes);
}

static size_t run(sql *db, const char *text, const sql_value *parameters, size_t count) {
    sqlite3_stmt *statement = prepare(db->link, text);
    int status = statement ? SQLITE_OK : SQLITE_ERROR;
    for (size_t i = 0; i < count && status == SQLITE_OK; i++)
        status = bind_value(statement, (int)i + 1, &parameters[i]);
    int columns = sqlite3_column_count(statement);
    if (status == SQLITE_OK) status = sqlite3_step(statement);
    for (; status == SQLITE_ROW; status = sqlite3_step(statement))
        for (int i = 0; i < columns; i++) sql_add_value(db, column_value(statement, i));
    if (status != SQLITE_DONE) sql_fail(db, sqlite3_errmsg(handle_of(db)));
    sqlite3_reset(statement);
    return (size_t)columns;
}

static int64_t get_version(sql *db) {
    const sql_value *row = SQL_ROW(db,
                                   "SELECT user_version, application_id = $1 OR NOT EXISTS "
                                   "(SELECT 1 FROM sqlite_schema) "
                                   "FROM pragma_user_version, pragma_application_id",
                                   sql_integer(APPLICATION_ID));
    if (row && !row[1].integer)
        sql_refuse(db, 503, "storage_unavailable", "The file is another program's database.");
    return row ? row[0].integer : 0;
}

static void set_version(sql *db, int64_t version) {
    char statements[96];
    snprintf(statements, sizeof statements, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             APPLICATION_ID, (int)version);
    sql_script(db, statements);
}

static void backup(sql *db, const char *path) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, OWNER_ONLY);
    if (descriptor < 0) {
        sql_refuse(db, 503, "storage_unavailable", "Cannot create %s: %s.", path, strerror(errno));
        return;
    }
    char *full_path = realpath(path, NULL);
    if (!full_path) sql_fail(db, strerror(errno));
    SQL(db, "VACUUM INTO $1", sql_string(full_path));
    if (fsync(descriptor) != 0) sql_fail(db, strerror(errno));
    if (db->failed) unlink(path);
    close(descriptor);
    free(full_path);
}

const sql_driver sqlite_driver = {
    .migrations = "migrations/sqlite/",
    .open = open_file,
    .close = close_file,
    .connect = connect_to_file,
    .disconnect = disconnect,
    .begin = begin,
    .rollback = rollback,
    .run = run,
    .script = script,
    .get_version = get_version,
    .set_version = set_version,
    .backup = backup,
};
