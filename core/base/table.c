#include "core/base/table.h"

void table_grow(hash_table *table) {
    enum { FIRST_CAPACITY = 1024 };
    const table_slot *old = table->slots;
    size_t old_capacity = table->capacity;
    table->capacity = old ? 4 * old_capacity : FIRST_CAPACITY;
    table->slots = NEW(table->memory, table_slot, table->capacity);
    for (size_t i = 0; old && i < old_capacity; i++)
        if (old[i].era == table->era) *table_slot_of(table, old[i].key) = old[i];
}
