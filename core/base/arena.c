#include "core/base/arena.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct guard {
    jmp_buf escape;
    oarp_error *error;
};

struct block {
    _Alignas(max_align_t) struct block *previous;
    struct block *next;
    size_t bytes;
};

bool arena_guard(arena *memory, void (*body)(arena *memory, void *argument), void *argument,
                 oarp_error *error) {
    struct guard guard = {.error = error};
    struct guard *outer = memory->guard;
    memory->guard = &guard;
    *error = (oarp_error){.status = OARP_OK};
    if (setjmp(guard.escape) == 0) body(memory, argument);
    memory->guard = outer;
    return error->status == OARP_OK;
}

void fail(arena *memory, oarp_status status, oarp_facts facts, const char *format, ...) {
    while (!memory->guard) memory = memory->parent;
    oarp_error *error = memory->guard->error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    error->status = status;
    error->facts = facts;
    longjmp(memory->guard->escape, 1);
}

void check_cancelled(arena *memory) {
    const plan_host *host = memory->ledger->host;
    if (host->cancelled && host->cancelled(host->context))
        fail(memory, OARP_CANCELLED, NO_FACTS, "the plan was cancelled");
}

static void *allocate_uncleared(arena *memory, size_t count, size_t size) {
    const plan_host *host = memory->ledger->host;
    if (count > SIZE_MAX / 4 / size)
        fail(memory, OARP_NO_MEMORY, NO_FACTS, "the plan ran out of memory");
    size_t bytes = sizeof(struct block) + count * size;
    if (host->max_bytes && atomic_load(&memory->ledger->bytes) + bytes > host->max_bytes)
        fail(memory, OARP_TOO_LARGE, FACTS(NULL, NULL, {"limit_bytes", host->max_bytes}),
             "the plan needs more than the limit of %zu MB of memory; plan a smaller map, or "
             "raise the limit",
             host->max_bytes >> 20);
    struct block *block = host->allocate ? host->allocate(host->context, bytes) : malloc(bytes);
    if (!block) fail(memory, OARP_NO_MEMORY, NO_FACTS, "the plan ran out of memory");
    atomic_fetch_add(&memory->ledger->bytes, bytes);
    *block = (struct block){.next = memory->blocks, .bytes = bytes};
    if (block->next) block->next->previous = block;
    memory->blocks = block;
    return block + 1;
}

static void release(arena *memory, void *items) {
    struct block *block = (struct block *)items - 1;
    if (block->next) block->next->previous = block->previous;
    if (block->previous) block->previous->next = block->next;
    if (memory->blocks == block) memory->blocks = block->next;
    atomic_fetch_sub(&memory->ledger->bytes, block->bytes);
    free(block);
}

void *arena_allocate(arena *memory, size_t count, size_t size) {
    return memset(allocate_uncleared(memory, count, size), 0, count * size);
}

void *arena_copy(arena *memory, const void *items, size_t count, size_t size) {
    void *copy = allocate_uncleared(memory, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

void *list_grown(arena *memory, void *items, size_t *capacity, size_t needed, size_t size) {
    size_t enough = needed > 2 * *capacity + 16 ? needed : 2 * *capacity + 16;
    void *grown = allocate_uncleared(memory, enough, size);
    if (items) {
        memcpy(grown, items, *capacity * size);
        release(memory, items);
    }
    *capacity = enough;
    return grown;
}

void sort_items(void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    if (count > 1) qsort(items, count, size, compare);
}

arena *arena_open(arena *parent) {
    arena *child = NEW(parent, arena, 1);
    *child = (arena){.ledger = parent->ledger,
                     .parent = parent,
                     .next_sibling = parent->first_child,
                     .in_task = parent->in_task};
    parent->first_child = child;
    return child;
}

struct block *arena_detach(arena *memory) {
    struct block *blocks = memory->blocks;
    for (const struct block *block = blocks; block; block = block->next)
        atomic_fetch_sub(&memory->ledger->bytes, block->bytes);
    memory->blocks = NULL;
    return blocks;
}

void blocks_free(struct block *blocks) {
    while (blocks) {
        struct block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

static void empty(arena *memory) {
    for (arena *child = memory->first_child; child; child = child->next_sibling) empty(child);
    memory->first_child = NULL;
    blocks_free(arena_detach(memory));
}

bool arena_run(const plan_host *host, void (*body)(arena *memory, void *argument), void *argument,
               oarp_error *error) {
    ledger account = {.host = host ? host : &(plan_host){0}};
    arena root = {.ledger = &account};
    bool done = arena_guard(&root, body, argument, error);
    empty(&root);
    return done;
}

void arena_close(arena *memory) {
    empty(memory);
    arena *parent = memory->parent;
    if (!parent) return;
    arena **link = &parent->first_child;
    while (*link != memory) link = &(*link)->next_sibling;
    *link = memory->next_sibling;
    release(parent, memory);
}

typedef struct {
    void (*body)(arena *memory, void *argument, size_t index);
    void *argument;
    size_t index;
    arena *memory;
    oarp_error error;
} task;

static void run_task_body(arena *memory, void *argument) {
    const task *current = argument;
    check_cancelled(memory);
    current->body(memory, current->argument, current->index);
}

/* A failure must not jump across threads, so each task catches its own. */
static void run_task(void *tasks, size_t index) {
    task *current = (task *)tasks + index;
    current->memory->in_task = true;
    arena_guard(current->memory, run_task_body, current, &current->error);
}

void run_tasks(arena *memory, void (*body)(arena *memory, void *argument, size_t index),
               void *argument, size_t count) {
    const plan_host *host = memory->ledger->host;
    task *tasks = NEW(memory, task, count);
    for (size_t i = 0; i < count; i++)
        tasks[i] =
            (task){.body = body, .argument = argument, .index = i, .memory = arena_open(memory)};
    if (host->run_tasks && count > 1 && !memory->in_task) {
        host->run_tasks(host->context, run_task, tasks, count);
    } else {
        for (size_t i = 0; i < count; i++) run_task(tasks, i);
    }
    for (size_t i = 0; i < count; i++)
        if (tasks[i].error.status != OARP_OK)
            fail(memory, tasks[i].error.status, tasks[i].error.facts, "%s", tasks[i].error.detail);
}
