/* What commands ask of a store that they have just opened. */
#ifndef OARP_SERVER_STORE_OPENING_H
#define OARP_SERVER_STORE_OPENING_H

#include "server/store/store.h"

/* Brings the schema up to date. store_open does so itself, except for STORE_SERVE: a daemon
 * listens first. Sets `late` if it failed for a server that may yet come. */
bool store_migrate(store *self, bool *late, problem *fault);

/* Whether the database was empty until it was opened. */
bool store_is_new(const store *self);

#endif
