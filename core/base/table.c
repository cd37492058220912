#include "core/base/table.h"

void table_grow(hash_table *own) {
    enum { FIRST_CAPACITY = 1024 };
    const table_slot *old = own->slots;
    size_t old_capacity = own->capacity;
    own->capacity = old ? 4 * old_capacity : FIRST_CAPACITY;
    own->slots = NEW(own->memory, table_slot, own->capacity);
    for (size_t i = 0; old && i < old_capacity; i++)
        if (old[i].era == own->era) *table_slot_of(own, old[i].key) = old[i];
}
