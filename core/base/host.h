/* What the caller lends to one plan: threads, memory, and a place to report to. */
#ifndef OARP_CORE_HOST_H
#define OARP_CORE_HOST_H

#include "oarp.h"

typedef void (*plan_task)(void *argument, size_t index);

/* Any function may be NULL, and a limit of 0 is no limit. */
typedef struct {
    void *context;
    /* Called on the planning thread. `stage` is a string literal; `fraction` is of the whole. */
    void (*progress)(void *context, const char *stage, double fraction);
    /* Called often, on any thread that runs a task. */
    bool (*cancelled)(void *context);
    /* Runs task(argument, 0 .. count - 1), each once, on this thread and on any that are idle, and
     * returns when all are done. Calls are never nested. */
    void (*run_tasks)(void *context, plan_task task, void *argument, size_t count);
    /* Stands in for malloc, so that tests can refuse memory. Blocks are released with free. */
    void *(*allocate)(void *context, size_t bytes);
    size_t max_cells, max_bytes;
} plan_host;

#endif
