/* A small seeded generator (SplitMix64), so that the same request gives the same plan. */
#ifndef OARP_CORE_RANDOM_H
#define OARP_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} generator;

static inline uint64_t random_bits(generator *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* For a limit under 2^32. */
static inline size_t random_below(generator *random, size_t limit) {
    return (size_t)(((random_bits(random) >> 32) * limit) >> 32);
}

/* From 0 up to, but not including, 1. */
static inline double random_share(generator *random) {
    return (double)(int64_t)(random_bits(random) >> 11) * 0x1p-53;
}

static inline double random_signed(generator *random) { return 2 * random_share(random) - 1; }

#endif
