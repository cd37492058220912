/* A hash table from whole numbers to floats, which is emptied in one step. */
#ifndef OARP_CORE_TABLE_H
#define OARP_CORE_TABLE_H

#include "core/base/arena.h"

typedef struct {
    uint64_t key;
    uint32_t era; /* the slot is empty unless this equals the table's */
    float value;
} table_slot;

/* Starts as {.memory = arena}, and must be emptied before its first use. */
typedef struct {
    arena *memory;
    table_slot *slots;
    size_t count, capacity;
    uint32_t era;
} hash_table;

void table_grow(hash_table *table);

static inline void table_empty(hash_table *table) {
    table->era++;
    table->count = 0;
    if (!table->slots) table_grow(table);
}

static inline table_slot *table_slot_of(const hash_table *table, uint64_t key) {
    for (size_t slot = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; slot++) {
        table_slot *found = &table->slots[slot & (table->capacity - 1)];
        if (found->era != table->era || found->key == key) return found;
    }
}

static inline bool table_holds(const hash_table *table, uint64_t key) {
    return table_slot_of(table, key)->era == table->era;
}

/* A new key's value is INFINITY. The pointer lasts until the next call. */
static inline float *table_value(hash_table *table, uint64_t key) {
    if (2 * table->count >= table->capacity) table_grow(table);
    table_slot *slot = table_slot_of(table, key);
    if (slot->era != table->era) {
        *slot = (table_slot){key, table->era, INFINITY};
        table->count++;
    }
    return &slot->value;
}

#endif
