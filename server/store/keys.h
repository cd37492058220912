/* API keys. */
#ifndef OARP_SERVER_STORE_KEYS_H
#define OARP_SERVER_STORE_KEYS_H

#include "server/store/store.h"

enum { KEY_NAME_SIZE = 65 };

typedef struct {
    bool required; /* a key has been made at some time */
    bool valid, read_only;
    char name[KEY_NAME_SIZE];
} key_check;

/* Times are 0 for never. */
typedef void (*key_visitor)(span name, bool read_only, int64_t created_at, int64_t revoked_at);

/* Only a digest of `secret` is kept. */
bool store_add_key(store *self, const char *name, span secret, bool read_only, problem *fault);

/* Once it has seen a key, a store requires one even if its table is emptied, as by a restore. */
bool store_check_key(store *self, span secret, key_check *check, problem *fault);

/* Also reads a job, in the same trip to the database. Leaves `view` empty if there is no such job,
 * or if the key may not see it. */
bool store_check_key_for_job(store *self, span secret, const identifier *id, key_check *check,
                             job_view *view, problem *fault);

/* Has the store see whether there are keys, unless it knows already. */
void store_look_for_keys(store *self);

/* As store_check_key, but by what was last seen. False if that does not let the caller in. */
bool store_recall_key(store *self, span secret, key_check *check);

bool store_list_keys(store *self, key_visitor visit, problem *fault);
bool store_revoke_key(store *self, const char *name, problem *fault);

#endif
