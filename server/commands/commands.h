/* The commands that use a database. A problem with status 400 is a mistake in the arguments. */
#ifndef OARP_SERVER_COMMANDS_COMMANDS_H
#define OARP_SERVER_COMMANDS_COMMANDS_H

#include "server/settings.h"
#include "server/store/keys.h"

bool serve_command(const settings *flags, problem *fault);
bool key_command(const settings *flags, problem *fault);
bool backup_command(const settings *flags, problem *fault);
bool copy_command(const settings *flags, problem *fault);

typedef struct {
    char text[64];
} api_key;

bool key_make(store *database, const char *name, bool read_only, api_key *key, problem *fault);

#endif
