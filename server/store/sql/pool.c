/* The connections that transactions borrow. They are opened as they are needed. */
#include "server/base/clock.h"
#include "server/store/sql/driver.h"

/* After the server has refused one more connection, it is not asked again for this long. */
static const double refusal_seconds = 5;

/* NULL if the caller must wait for one that is in use. */
static sql *find_free(store *self) {
    sql *unopened = NULL;
    bool in_use = false;
    for (sql *db = self->connections; db < self->connections + MAX_CONNECTIONS; db++) {
        if (db->borrowed)
            in_use = true;
        else if (db->link)
            return db;
        else
            unopened = db;
    }
    return in_use && clock_steady() < self->capped_until ? NULL : unopened;
}

sql *pool_borrow(store *self, bool to_write) {
    if (to_write && !self->driver->shared) {
        pthread_mutex_lock(&self->writer_mutex);
        return &self->writer;
    }
    pthread_mutex_lock(&self->pool_mutex);
    sql *db = NULL;
    while (!(db = find_free(self))) pthread_cond_wait(&self->returned, &self->pool_mutex);
    db->borrowed = true;
    pthread_mutex_unlock(&self->pool_mutex);
    return db;
}

static void release(store *self, sql *db) {
    db->borrowed = false;
    pthread_cond_signal(&self->returned);
}

void pool_give_back(store *self, sql *db) {
    if (db == &self->writer) {
        pthread_mutex_unlock(&self->writer_mutex);
        return;
    }
    pthread_mutex_lock(&self->pool_mutex);
    release(self, db);
    pthread_mutex_unlock(&self->pool_mutex);
}

bool pool_do_without(store *self, sql *refused) {
    bool has_others = false;
    pthread_mutex_lock(&self->pool_mutex);
    for (const sql *db = self->connections; db < self->connections + MAX_CONNECTIONS; db++)
        has_others |= db != refused && (db->borrowed || db->link);
    if (has_others) {
        self->capped_until = clock_steady() + refusal_seconds;
        release(self, refused);
    }
    pthread_mutex_unlock(&self->pool_mutex);
    return has_others;
}

void pool_close_idle(store *self) {
    pthread_mutex_lock(&self->pool_mutex);
    for (sql *db = self->connections; db < self->connections + MAX_CONNECTIONS; db++)
        if (!db->borrowed && db->link) self->driver->disconnect(db);
    self->capped_until = 0;
    pthread_mutex_unlock(&self->pool_mutex);
}
