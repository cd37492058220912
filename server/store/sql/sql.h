/* One way to run SQL on both databases.
 *
 * Statements take parameters as $1, $2 and so on, and may call now_ms(), the database's clock. Text
 * in {braces} is for PostgreSQL alone: its row locks, which SQLite's single writer has no need of.
 *
 * Errors stick. After one, statements do nothing and give no rows, and sql_end rolls back and
 * reports it. So an operation reads as its happy path. */
#ifndef OARP_SERVER_STORE_SQL_SQL_H
#define OARP_SERVER_STORE_SQL_SQL_H

#include <math.h>

#include "server/store/store.h"

typedef enum { SQL_NULL, SQL_INTEGER, SQL_REAL, SQL_TEXT, SQL_BYTES } sql_type;

/* The fields that do not belong to the type are zero. */
typedef struct {
    sql_type type;
    int64_t integer;
    double real;
    span bytes;
} sql_value;

sql_value sql_integer(int64_t value);
sql_value sql_real(double value);
sql_value sql_milliseconds(double seconds);

/* Each of these is NULL if what it is given is empty. */
sql_value sql_text(span text);
sql_value sql_bytes(span bytes);
sql_value sql_string(const char *text);
sql_value sql_id(const identifier *id);

/* Valid until sql_end or sql_free_rows. */
typedef struct {
    size_t count, columns;
    const sql_value *values;
} sql_rows;

/* NULL past the last row. */
const sql_value *sql_row(sql_rows rows, size_t index);

typedef enum {
    SQL_READ,       /* each statement on its own */
    SQL_SNAPSHOT,   /* all statements see one moment */
    SQL_WRITE,      /* on disk before sql_end returns */
    SQL_WRITE_LAZY, /* survives the daemon's death, but maybe not the machine's */
} sql_mode;

enum { SQL_MAX_PARAMETERS = 32, SQL_MAX_TRIES = 3 /* at a transaction that loses races */ };

typedef struct sql sql;

/* Borrows a connection. Never NULL, and always paired with sql_end. */
sql *sql_begin(store *self, sql_mode mode);

sql_rows sql_run(sql *db, const char *statement, const sql_value *parameters, size_t count);

#define SQL(db, statement, ...)                                                                    \
    sql_run(db, statement, (const sql_value[]){__VA_ARGS__},                                       \
            sizeof((const sql_value[]){__VA_ARGS__}) / sizeof(sql_value))

/* The first row, or NULL. */
#define SQL_ROW(...) sql_row(SQL(__VA_ARGS__), 0)

/* Several statements, with no parameters and no rows. */
void sql_script(sql *db, const char *statements);

/* Tells listeners, if the transaction commits. */
void sql_notify(sql *db, store_event event, const identifier *job_id);

/* Appends a value's bytes. Running out of memory fails the transaction. */
void sql_copy_out(sql *db, const sql_value *value, buffer *out);

void sql_free_rows(sql *db);

/* Fails the transaction with this problem, unless it has failed already. `limit` is the one that
 * was passed, or NAN. */
void sql_refuse_over(sql *db, int status, const char *code, double limit, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
#define sql_refuse(db, status, code, ...) sql_refuse_over(db, status, code, NAN, __VA_ARGS__)

/* Fails it because another transaction was in the way. */
void sql_fail_race(sql *db);

bool sql_failed(const sql *db);

/* Commits, or rolls back and returns false. */
bool sql_end(sql *db, problem *fault);

#endif
