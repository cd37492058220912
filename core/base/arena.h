/* Memory and failure for one plan. Every allocation belongs to an arena, and every arena to a
 * parent. Running out of memory, being cancelled or any other failure jumps back to arena_guard,
 * whose caller closes the root. So the stages of the planner neither check for failure nor clean up
 * after it. */
#ifndef OARP_CORE_ARENA_H
#define OARP_CORE_ARENA_H

#include <stdatomic.h>

#include "core/base/geometry.h"
#include "core/base/host.h"
#include "core/base/notes.h"

/* What all the arenas of one plan share, across threads. */
typedef struct {
    const plan_host *host;
    atomic_size_t bytes;
} ledger;

typedef struct arena {
    ledger *ledger;
    struct guard *guard;
    struct block *blocks;
    struct arena *parent, *first_child, *next_sibling;
    bool in_task;
} arena;

/* Runs `body`, and returns false with `error` filled in if it fails. */
bool arena_guard(arena *memory, void (*body)(arena *memory, void *argument), void *argument,
                 oarp_error *error);

_Noreturn void fail(arena *memory, oarp_status status, oarp_facts facts, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The same in a new arena, which is closed afterwards. With no host, nothing is limited. */
bool arena_run(const plan_host *host, void (*body)(arena *memory, void *argument), void *argument,
               oarp_error *error);

/* Fails if the host has cancelled the plan. */
void check_cancelled(arena *memory);

arena *arena_open(arena *parent);

/* Frees the arena's memory and its children's. */
void arena_close(arena *memory);

/* Zeroed. */
void *arena_allocate(arena *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(arena *memory, const void *items, size_t count, size_t size);
#define NEW(memory, type, count) ((type *)arena_allocate(memory, count, sizeof(type)))

/* Takes a childless arena's memory out of its care, to be released with blocks_free. */
struct block *arena_detach(arena *memory);
void blocks_free(struct block *blocks);

/* Runs body(arena, argument, 0 .. count - 1) on whatever threads the host lends. Each task has an
 * arena of its own under `memory`, which lasts as long as `memory`. Tasks of a task run in turn. */
void run_tasks(arena *memory, void (*body)(arena *memory, void *argument, size_t index),
               void *argument, size_t count);

/* An array that grows. Starts as {.memory = arena}. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        arena *memory;                                                                             \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

void *list_grown(arena *memory, void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

#define RESERVE(list, needed)                                                                      \
    ((void)(((needed) > (list)->capacity || !(list)->items) &&                                     \
            ((list)->items = list_grown((list)->memory, (list)->items, &(list)->capacity, needed,  \
                                        sizeof *(list)->items))))

/* The value must not be read from the same list. */
#define PUSH(list, ...)                                                                            \
    (RESERVE(list, (list)->count + 1), (void)((list)->items[(list)->count] = __VA_ARGS__),         \
     (void)(list)->count++)

#define LAST(list) ((list)->items[(list)->count - 1])

/* As qsort, but an empty list may have no items. */
void sort_items(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
#define SORT(list, compare) sort_items((list)->items, (list)->count, sizeof *(list)->items, compare)

typedef LIST(point) point_list;
typedef LIST(segment) segment_list;
typedef LIST(interval) interval_list;
typedef LIST(double) number_list;
typedef LIST(uint32_t) index_list;

#endif
