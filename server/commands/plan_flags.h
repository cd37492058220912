/* The command line of `oarpd plan`. */
#ifndef OARP_SERVER_COMMANDS_PLAN_FLAGS_H
#define OARP_SERVER_COMMANDS_PLAN_FLAGS_H

#include "api/plan/plan.h"
#include "server/commands/plan_fields.h"

enum { MAX_MAP_FILES = 16 };

typedef void plan_answer(void);

/* Strings are borrowed from argv. */
typedef struct {
    const char *files[MAX_MAP_FILES];
    size_t file_count;
    const char *request_file;
    plan_fields fields;
    map_options map;
    export_options export;
    size_t workers; /* 0 for the usable cores */
    size_t max_cells;
    unsigned skipped_stages;
    bool timing;
    plan_answer *answer; /* prints the answer to --help or --version, in place of a plan */
} plan_flags;

bool plan_flags_read(int argc, char **argv, plan_flags *flags, problem *fault);

#endif
