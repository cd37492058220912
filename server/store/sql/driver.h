/* What differs between the databases, and what the two drivers share. */
#ifndef OARP_SERVER_STORE_SQL_DRIVER_H
#define OARP_SERVER_STORE_SQL_DRIVER_H

#include <pthread.h>
#include <stdatomic.h>

#include "server/store/sql/sql.h"

/* Functions report failure through sql_fail or sql_refuse. */
typedef struct {
    const char *migrations; /* the folder */
    bool shared;            /* has many writers, and carries their events */

    /* Returns what the driver keeps for the whole store. */
    void *(*open)(const char *location, store_use use, problem *fault);
    void (*close)(void *state);

    /* Sets db->link, unless it is already sound. */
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
    bool (*listen)(store *self);
    void (*stop_listening)(store *self);
} sql_driver;

extern const sql_driver sqlite_driver, postgresql_driver;

/* A connection, and the transaction that has borrowed it. */
struct sql {
    store *store;
    void *link; /* the driver's */

    sql *next_idle;
    sql_mode mode;
    bool failed, unavailable;
    problem fault;
    buffer values; /* of the statement that is running */
    buffer blocks; /* pointers to the memory behind rows */
    buffer events; /* to announce after the commit */
};

enum { MAX_CONNECTIONS = 8 };

struct store {
    const sql_driver *driver;
    void *state; /* the driver's */

    pthread_mutex_t pool_mutex;
    pthread_cond_t returned;
    sql connections[MAX_CONNECTIONS];
    sql *idle;

    /* Where there can be only one writer, it has a connection of its own. */
    pthread_mutex_t writer_mutex;
    sql writer;

    atomic_bool serving, write_failed;
    store_listener listener;
    void *listener_context;
};

/* The database could not do it. `reason` goes to the log. */
void sql_fail(sql *db, const char *reason);

/* Copies the value's bytes. */
void sql_add_value(sql *db, sql_value value);

/* Gives the listener an event as it travels: its letter, then the job's id. */
void sql_announce(store *self, span event);

#endif
