/* What differs between the databases, and what the two drivers share. */
#ifndef OARP_SERVER_STORE_SQL_DRIVER_H
#define OARP_SERVER_STORE_SQL_DRIVER_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/store/keys.h"
#include "server/store/sql/sql.h"

/* Functions report failure through sql_fail or sql_refuse. */
typedef struct {
    const char *migrations; /* the folder */
    bool shared;            /* has many writers, and carries their events */

    /* Returns what the driver keeps for the whole store. */
    void *(*open)(const char *location, store_use use, problem *fault);
    void (*close)(void *state);

    /* Sets db->link, unless it is already working. */
    void (*connect)(sql *db);
    void (*disconnect)(sql *db);
    void (*begin)(sql *db);
    void (*rollback)(sql *db);
    /* Gives each value of each row to sql_add_value, and returns the number of columns. */
    size_t (*run)(sql *db, const char *statement, const sql_value *parameters, size_t count);
    void (*script)(sql *db, const char *statements);

    /* In a write transaction, also keeps other migrations out. */
    int64_t (*get_version)(sql *db);
    void (*set_version)(sql *db, int64_t version);

    /* These may be NULL. */
    void (*backup)(sql *db, const char *path);
    bool (*is_late)(store *self, const problem *fault); /* after a failure to connect */
    bool (*listen)(store *self);
    void (*stop_listening)(store *self);
} sql_driver;

extern const sql_driver sqlite_driver, postgresql_driver;

/* A connection, and the transaction that has borrowed it. */
struct sql {
    store *store;
    void *link; /* the driver's */

    bool borrowed; /* under the pool's mutex */
    sql_mode mode;
    bool failed, unavailable;
    problem fault;
    buffer values; /* of the statement that is running */
    buffer blocks; /* pointers to the memory behind rows */
    buffer events; /* to announce after the commit */
};

enum { MAX_CONNECTIONS = 8, DAEMON_MARK_LENGTH = 8 };

enum { MAX_RECALLED_KEYS = 256 };

typedef struct {
    atomic_bool seen_any;
    pthread_mutex_t mutex;
    struct {
        identifier digest;
        key_check check;
    } recalled[MAX_RECALLED_KEYS];
    size_t added; /* past the last place, each takes that of the oldest */
} key_memory;

struct store {
    const sql_driver *driver;
    void *state; /* the driver's */

    pthread_mutex_t pool_mutex;
    pthread_cond_t returned;
    sql connections[MAX_CONNECTIONS];
    double capped_until; /* no more are opened before then */

    /* Where there can be only one writer, it has a connection of its own. */
    pthread_mutex_t writer_mutex;
    sql writer;

    /* While a shared database is away, transactions fail at once. Only the listener's thread keeps
     * trying, and it clears this. */
    atomic_bool away;

    atomic_bool serving, write_failed;
    key_memory keys;
    bool is_new;
    char daemon_mark[DAEMON_MARK_LENGTH + 1]; /* random; begins each of this daemon's leases */
    store_listener listener;
    void *listener_context;
};

/* Waits for a connection, which may not be open yet. */
sql *pool_borrow(store *self, bool to_write);
void pool_give_back(store *self, sql *db);

/* Takes back a connection that could not be opened, if there are others to wait for. */
bool pool_do_without(store *self, sql *refused);

void pool_close_idle(store *self);

/* The database could not do it. `reason` goes to the log. */
void sql_fail(sql *db, const char *reason);

/* Copies the value's bytes. */
void sql_add_value(sql *db, sql_value value);

/* Gives the listener an event as it travels: its letter, then the job's id. */
void sql_announce(store *self, span event);

#endif
