/* A hash table from whole numbers to floats, which is emptied in one step. */
#ifndef OARP_CORE_TABLE_H
#define OARP_CORE_TABLE_H

#include "core/base/arena.h"

typedef struct {
    uint64_t key;
    uint32_t era; /* the slot is empty unless this is the table's */
    float value;
} table_slot;

/* Starts as {.memory = arena}, and must be emptied before its first use. */
typedef struct {
    arena *memory;
    table_slot *slots;
    size_t count, capacity;
    uint32_t era;
} hash_table;

void table_grow(hash_table *own);

static inline void table_empty(hash_table *own) {
    own->era++;
    own->count = 0;
    if (!own->slots) table_grow(own);
}

static inline table_slot *table_slot_of(const hash_table *own, uint64_t key) {
    for (size_t slot = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; slot++) {
        table_slot *found = &own->slots[slot & (own->capacity - 1)];
        if (found->era != own->era || found->key == key) return found;
    }
}

static inline bool table_holds(const hash_table *own, uint64_t key) {
    return table_slot_of(own, key)->era == own->era;
}

/* A new key's value is INFINITY. The pointer lasts until the next call. */
static inline float *table_value(hash_table *own, uint64_t key) {
    if (2 * own->count >= own->capacity) table_grow(own);
    table_slot *slot = table_slot_of(own, key);
    if (slot->era != own->era) {
        *slot = (table_slot){key, own->era, INFINITY};
        own->count++;
    }
    return &slot->value;
}

#endif
