/* Opening a store, and bringing its schema up to date. */
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/text.h"
#include "server/base/embedded.h"
#include "server/base/log.h"
#include "server/store/opening.h"
#include "server/store/sql/driver.h"

/* More than a job takes, or a disk with room for nothing else would pass for healed. */
enum { PROBE_BYTES = 128 << 10 };

/* The script that takes the schema from `version` to the next, or NULL. */
static const embedded_file *migration_from(const sql_driver *driver, int64_t version) {
    for (const embedded_file *file = embedded_files; file->path; file++)
        if (text_starts(text_span(file->path), driver->migrations) && version-- == 0) return file;
    return NULL;
}

static int64_t known_version(sql *db) {
    const sql_driver *driver = db->store->driver;
    int64_t version = driver->get_version(db);
    if (version != 0 && !migration_from(driver, version - 1))
        sql_refuse(db, 503, "storage_unavailable",
                   "The database is from a newer oarpd: its schema is version %lld. Upgrade oarpd.",
                   (long long)version);
    return version;
}

static bool run_migrations(store *self, problem *fault) {
    /* Another daemon may have got there first, so look again under the lock. */
    sql *db = sql_begin(self, SQL_WRITE);
    int64_t version = known_version(db), first = version;
    for (const embedded_file *file; (file = migration_from(self->driver, version));) {
        sql_script(db, file->bytes.data);
        self->driver->set_version(db, ++version);
    }
    if (!sql_end(db, fault)) return false;
    if (version > first) log_event(LEVEL_INFO, "migrated", "{s:i}", "version", (int)version);
    self->is_new = first == 0;
    return true;
}

bool store_migrate(store *self, bool *late, problem *fault) {
    sql *db = sql_begin(self, SQL_READ);
    int64_t version = known_version(db);
    bool connected = db->link, read = sql_end(db, fault);
    *late = !connected && self->driver->is_late && self->driver->is_late(self, fault);
    return read && (!migration_from(self->driver, version) || run_migrations(self, fault));
}

bool store_is_new(const store *self) { return self->is_new; }

/* Another kind of URL, or libpq's "host=... password=...", which must not become a file's name. */
static bool means_a_server(span location) {
    static const char *const marks[] = {
        "://", "host=", "hostaddr=", "dbname=", "user=", "password=", "service="};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (text_contains(location, marks[i])) return true;
    return false;
}

static const sql_driver *driver_for(const char *location, problem *fault) {
    span text = text_span(location);
    if (text_starts(text, "postgresql://") || text_starts(text, "postgres://"))
        return &postgresql_driver;
    if (!means_a_server(text) || access(location, F_OK) == 0) return &sqlite_driver;
    problem_set(fault, 400, "bad_request",
                "A database is named by a SQLite file's path, or by a URL of the form "
                "postgresql://USER:PASSWORD@HOST:PORT/DATABASE. This looks like neither.");
    return NULL;
}

store *store_open(const char *location, store_use use, problem *fault) {
    const sql_driver *driver = driver_for(location, fault);
    if (!driver) return NULL;
    store *self = calloc(1, sizeof *self);
    if (!self) {
        problem_no_memory(fault);
        return NULL;
    }
    self->driver = driver;
    identifier mark = identifier_random();
    memcpy(self->daemon_mark, mark.text, DAEMON_MARK_LENGTH);
    pthread_mutex_init(&self->pool_mutex, NULL);
    pthread_mutex_init(&self->writer_mutex, NULL);
    pthread_mutex_init(&self->keys.mutex, NULL);
    pthread_cond_init(&self->returned, NULL);
    self->state = driver->open(location, use, fault);
    bool migrates = use != STORE_SERVE && use != STORE_AS_IT_IS, late = false;
    if (self->state && (!migrates || store_migrate(self, &late, fault))) return self;
    store_close(self);
    return NULL;
}

void store_close(store *self) {
    if (!self) return;
    pool_close_idle(self);
    if (self->writer.link) self->driver->disconnect(&self->writer);
    if (self->state) self->driver->close(self->state);
    free(self);
}

bool store_is_shared(const store *self) { return self->driver->shared; }

static bool probe_writing(store *self, problem *fault) {
    char *probe = malloc(PROBE_BYTES);
    if (!probe) return problem_set(fault, 503, "storage_unavailable", "There is no memory left.");
    randombytes_buf(probe, PROBE_BYTES); /* neither database can then skip or shrink the write */
    sql *db = sql_begin(self, SQL_WRITE);
    SQL(db, "UPDATE health SET probe = $1", sql_bytes((span){probe, PROBE_BYTES}));
    bool written = sql_end(db, fault);
    free(probe);
    if (written) self->write_failed = false;
    return written;
}

bool store_check(store *self, problem *fault) {
    if (self->write_failed) return probe_writing(self, fault);
    sql *db = sql_begin(self, SQL_READ);
    sql_run(db, "SELECT 1 FROM health", NULL, 0);
    return sql_end(db, fault);
}

bool store_backup(store *self, const char *path, problem *fault) {
    if (!self->driver->backup)
        return problem_set(fault, 400, "bad_request", "Back up PostgreSQL with pg_dump.");
    sql *db = sql_begin(self, SQL_READ);
    self->driver->backup(db, path);
    return sql_end(db, fault);
}

bool store_listen(store *self, store_listener listener, void *context) {
    self->listener = listener;
    self->listener_context = context;
    self->serving = true;
    return !self->driver->listen || self->driver->listen(self);
}

void store_stop_listening(store *self) {
    if (self->driver->stop_listening) self->driver->stop_listening(self);
    self->listener = NULL;
}
