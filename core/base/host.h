/* What the caller lends to one plan: threads, memory, and a place to report to. */
#ifndef OARP_CORE_HOST_H
#define OARP_CORE_HOST_H

#include "oarp.h"

typedef void (*plan_task)(void *argument, size_t index);

/* Any function may be NULL, and a limit of 0 is no limit. */
typedef struct {
    void *context;
    oarp_progress *progress;
    oarp_cancelled *cancelled;
    oarp_run_tasks *run_tasks; /* calls are never nested */
    /* Stands in for malloc, so that tests can refuse memory. Blocks are released with free. */
    void *(*allocate)(void *context, size_t bytes);
    size_t max_cells, max_bytes;
} plan_host;

#endif
