/* The PostgreSQL driver's functions that reach the server, and hear from it. */
#ifndef OARP_SERVER_STORE_SQL_POSTGRESQL_SERVER_H
#define OARP_SERVER_STORE_SQL_POSTGRESQL_SERVER_H

#include <libpq-fe.h>

#include "server/store/sql/driver.h"

typedef struct {
    PGconn *handle;
    buffer prepared;      /* the names of its statements */
    size_t sending_bytes; /* the parameters of this transaction so far */
} postgresql_link;

static inline PGconn *handle_of(const sql *db) { return ((postgresql_link *)db->link)->handle; }

void *postgresql_open(const char *url, store_use use, problem *fault);
void postgresql_close(void *state);
void postgresql_connect(sql *db);
void postgresql_disconnect(sql *db);
bool postgresql_is_late(store *self, const problem *fault);
bool postgresql_listen(store *self);
void postgresql_stop_listening(store *self);

/* Fails the transaction, and closes its connection. */
void postgresql_drop(sql *db, const char *reason);

bool postgresql_await(const sql *db, short events, int timeout_ms);

#endif
