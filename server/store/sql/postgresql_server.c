#include "server/store/sql/postgresql_server.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"
#include "server/base/clock.h"
#include "server/store/sql/postgresql_encoding.h"

enum { LISTEN_POLL_MS = 100, SETTINGS_SIZE = 512 };

static const double reconnect_seconds = 0.1;

typedef struct {
    char *url;
    const char *wanted; /* of its hosts, as target_session_attrs */
    atomic_flag warned;
    ticker listener;
    sql listening;
} postgresql_server;

/* One host is taken as it is, so that reads go on if it stops taking writes. */
static const char *wanted_of(const PQconninfoOption *option) {
    for (; option->keyword; option++)
        if (strcmp(option->keyword, "host") == 0 && option->val && !strchr(option->val, ','))
            return "any";
    return "read-write";
}

void *postgresql_open(const char *url, store_use use, problem *fault) {
    (void)use;
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    if (!options) {
        /* libpq's message would quote the URL, password and all. */
        problem_set(fault, 503, "storage_unavailable",
                    "The URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE.");
        return NULL;
    }
    const char *wanted = wanted_of(options);
    PQconninfoFree(options);
    postgresql_server *server = calloc(1, sizeof *server);
    if (!server || !(server->url = strdup(url))) {
        free(server);
        problem_no_memory(fault);
        return NULL;
    }
    server->wanted = wanted;
    return server;
}

void postgresql_close(void *state) {
    postgresql_server *server = state;
    free(server->url);
    free(server);
}

void postgresql_disconnect(sql *db) {
    postgresql_link *link = db->link;
    if (!link) return;
    PQfinish(link->handle);
    buffer_free(&link->prepared);
    free(link);
    db->link = NULL;
}

void postgresql_drop(sql *db, const char *reason) {
    sql_fail(db, reason);
    postgresql_disconnect(db);
}

bool postgresql_await(const sql *db, short events, int timeout_ms) {
    struct pollfd socket = {.fd = PQsocket(handle_of(db)), .events = events};
    int ready = 0;
    do ready = poll(&socket, 1, timeout_ms);
    while (ready < 0 && errno == EINTR);
    return ready > 0;
}

enum { OPTION_COUNT = 7 };

/* Each list ends with NULL. */
typedef struct {
    const char *names[OPTION_COUNT + 1], *values[OPTION_COUNT + 1];
} link_options;

/* The URL comes last, so that it may override the rest. */
static link_options options_for(const postgresql_server *server, const char *wanted) {
    return (link_options){{"application_name", "connect_timeout", "keepalives_idle",
                           "tcp_user_timeout", "client_encoding", "target_session_attrs", "dbname"},
                          {"oarpd", "3", "10", "20000", "UTF8", wanted, server->url}};
}

/* The server itself gives up on a lock, sooner than we would on the server, and on the query of a
 * client that has gone (from version 14). Else those queries pile up there.
 *
 * The shared lock lasts as long as the connection, and tells other daemons that this one lives. */
static void set_up_for_serving(sql *db) {
    char statements[SETTINGS_SIZE];
    snprintf(statements, sizeof statements,
             "SET lock_timeout = '4s';"
             "SELECT set_config(name, '1s', false) FROM pg_settings "
             "WHERE name = 'client_connection_check_interval';"
             "SELECT pg_advisory_lock_shared(hashtext('oarp'), hashtext('%s'))",
             db->store->daemon_mark);
    sql_script(db, statements);
}

static void ignore_notice(void *context, const char *message) { (void)context, (void)message; }

static void open_link(sql *db) {
    postgresql_server *server = db->store->state;
    postgresql_link *link = db->link = calloc(1, sizeof *link);
    if (!link) {
        sql_fail(db, "out of memory");
        return;
    }
    link_options options = options_for(server, server->wanted);
    link->handle = PQconnectdbParams(options.names, options.values, true);
    if (PQstatus(link->handle) != CONNECTION_OK || PQsetnonblocking(link->handle, true) != 0) {
        postgresql_drop(db, PQerrorMessage(link->handle));
        return;
    }
    PQsetNoticeProcessor(link->handle, ignore_notice, NULL);
    if (!atomic_flag_test_and_set(&server->warned)) postgresql_warn_of_encoding(link->handle);
    /* A plan that was made while a table was small must still do when it is large. */
    sql_script(db, "SET enable_seqscan = off; SET jit = off");
    if (db->store->serving) set_up_for_serving(db);
    if (db->failed) postgresql_disconnect(db);
}

void postgresql_connect(sql *db) {
    /* An idle connection has nothing to read, unless the server has closed it. */
    if (db->link && PQstatus(handle_of(db)) == CONNECTION_OK && !postgresql_await(db, POLLIN, 0))
        return;
    postgresql_disconnect(db);
    open_link(db);
}

/* libpq gives no code for a failure to connect, only words. */
bool postgresql_is_late(store *self, const problem *fault) {
    span said = text_span(fault->detail);
    if (text_contains(said, "too many") || text_contains(said, "connection slots")) return true;
    link_options options = options_for(self->state, "any");
    PGPing answer = PQpingParams(options.names, options.values, true);
    if (answer != PQPING_OK) return answer != PQPING_NO_ATTEMPT;
    /* If it lets us in now, it has just started, or is a standby whose primary has not. */
    PGconn *handle = PQconnectdbParams(options.names, options.values, true);
    bool welcome = PQstatus(handle) == CONNECTION_OK;
    PQfinish(handle);
    return welcome;
}

static void begin_hearing(sql *db) {
    postgresql_disconnect(db);
    /* They may be dead, and may hold the last places that the server has for us. */
    if (db->store->away) pool_close_idle(db->store);
    db->failed = false;
    open_link(db);
    sql_script(db, "LISTEN oarp");
    if (db->failed) {
        postgresql_disconnect(db);
        clock_sleep(reconnect_seconds);
        return;
    }
    db->store->away = false;
    sql_announce(db->store, (span){&(char){EVENT_MISSED}, 1});
}

static void hear_events(void *context) {
    sql *db = context;
    if (!db->link || db->store->away)
        begin_hearing(db);
    else if (postgresql_await(db, POLLIN, LISTEN_POLL_MS) && !PQconsumeInput(handle_of(db)))
        postgresql_drop(db, PQerrorMessage(handle_of(db)));
    if (!db->link) return;
    for (PGnotify *event; (event = PQnotifies(handle_of(db))); PQfreemem(event))
        sql_announce(db->store, text_span(event->extra));
}

bool postgresql_listen(store *self) {
    postgresql_server *server = self->state;
    server->listening.store = self;
    pool_close_idle(self);             /* they were not set up for serving */
    begin_hearing(&server->listening); /* before the pool can take every place */
    return ticker_start(&server->listener, 0, hear_events, &server->listening);
}

void postgresql_stop_listening(store *self) {
    postgresql_server *server = self->state;
    ticker_stop(&server->listener);
    postgresql_disconnect(&server->listening);
}
