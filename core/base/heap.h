/* A queue that gives back its least key first. */
#ifndef OARP_CORE_HEAP_H
#define OARP_CORE_HEAP_H

#include "core/base/arena.h"

typedef struct {
    float key;
    uint32_t value;
} heap_entry;

typedef LIST(heap_entry) heap;

static inline void heap_push(heap *queue, double key, uint32_t value) {
    heap_entry entry = {(float)key, value};
    PUSH(queue, entry);
    size_t place = queue->count - 1;
    for (; place > 0 && queue->items[(place - 1) / 2].key > entry.key; place = (place - 1) / 2)
        queue->items[place] = queue->items[(place - 1) / 2];
    queue->items[place] = entry;
}

static inline heap_entry heap_pop(heap *queue) {
    heap_entry *items = queue->items, least = items[0], moved = items[--queue->count];
    size_t place = 0;
    for (size_t child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && items[child + 1].key < items[child].key;
        if (items[child].key >= moved.key) break;
        items[place] = items[child];
        place = child;
    }
    items[place] = moved;
    return least;
}

#endif
