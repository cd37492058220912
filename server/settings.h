/* Flags, and their OARP_ environment variables. */
#ifndef OARP_SERVER_SETTINGS_H
#define OARP_SERVER_SETTINGS_H

#include <stdint.h>
#include <stdio.h>

#include "api/problem.h"

enum { DEFAULT_MAX_CELLS = 8000000, MAX_WORDS = 64, EXIT_USAGE = 2 };

/* The values of a flag that may be repeated, or that lists them with commas. */
typedef struct {
    char *items[MAX_WORDS];
    size_t count;
} word_list;

/* The flags that a command takes. */
typedef enum { FOR_SERVE = 1, FOR_KEY = 2, FOR_BACKUP = 4, FOR_COPY = 8 } flag_scope;

/* Sizes are bytes, and times are seconds. */
typedef struct {
    const char *listen, *db, *log_level, *tls_cert, *tls_key, *webhook_secret_file, *to;
    word_list allow_origin, allow_host, allow_webhook;
    bool no_auth, read_only, help;
    int64_t workers, max_attempts, max_queue, max_cells, max_job_memory;
    int64_t max_body, max_request, max_body_memory, max_connections, max_waiting, max_rate;
    int64_t min_transfer_rate;
    double client_timeout, max_wait, max_job_time, lease, retention;
    word_list operands; /* the arguments that are not flags */
} settings;

/* Skips argv[0]. Call settings_free whatever it returns. */
bool settings_read(settings *self, flag_scope scope, int argc, char **argv, problem *fault);
void settings_free(settings *self);

void settings_print_help(flag_scope scope);

#endif
