/* The command line of `oarpd plan`. */
#ifndef OARP_SERVER_COMMANDS_PLAN_FLAGS_H
#define OARP_SERVER_COMMANDS_PLAN_FLAGS_H

#include "api/plan/plan.h"

enum { MAX_MAP_FILES = 16 };

/* Strings are borrowed from argv. */
typedef struct {
    const char *files[MAX_MAP_FILES];
    size_t file_count;
    const char *request_file, *effort, *method;
    bool has_tool_width;
    double tool_width;
    map_options map;
    export_options export;
    size_t workers; /* 0 for the usable cores */
    size_t max_cells;
    unsigned skipped_stages;
    bool timing, help;
} plan_flags;

extern const char PLAN_USAGE[];

bool plan_flags_read(int argc, char **argv, plan_flags *flags, problem *fault);

#endif
