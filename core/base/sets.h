/* Disjoint sets of indices. The least member stands for its set. */
#ifndef OARP_CORE_SETS_H
#define OARP_CORE_SETS_H

#include "core/base/arena.h"

static inline uint32_t *sets_create(arena *memory, size_t count) {
    uint32_t *parents = NEW(memory, uint32_t, count);
    for (size_t i = 0; i < count; i++) parents[i] = (uint32_t)i;
    return parents;
}

static inline uint32_t set_of(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) member = parents[member] = parents[parents[member]];
    return member;
}

static inline void sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = set_of(parents, a);
    b = set_of(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

/* Replaces each parent by its set's number, from 0, and returns how many sets there are. */
static inline size_t sets_number(uint32_t *parents, size_t count) {
    uint32_t next = 0;
    for (size_t i = 0; i < count; i++) parents[i] = parents[i] == i ? next++ : parents[parents[i]];
    return next;
}

#endif
