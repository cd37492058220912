#include "core/travel/bitmap.h"

#include "core/coverage/samples.h"

void bitmap_keep(uint64_t *restrict bits, const uint64_t *restrict other, int64_t offset,
                 bitmap_size size) {
    for (size_t i = 0; i < size.words; i++) bits[i] &= bits_from(other + i, offset);
}

void bitmap_add(uint64_t *restrict bits, const uint64_t *restrict other, int64_t offset,
                bitmap_size size) {
    for (size_t i = 0; i < size.words; i++) bits[i] |= bits_from(other + i, offset);
}

void bitmap_remove(uint64_t *restrict bits, const uint64_t *restrict other, bitmap_size size) {
    for (size_t i = 0; i < size.words; i++) bits[i] &= ~other[i];
}

size_t bitmap_count(const uint64_t *bits, bitmap_size size) {
    size_t count = 0;
    for (size_t i = 0; i < size.words; i++) count += (size_t)count_bits(bits[i]);
    return count;
}

int64_t bitmap_select(const uint64_t *bits, size_t rank) {
    int64_t first = 0;
    for (; (size_t)count_bits(*bits) <= rank; first += 64) rank -= (size_t)count_bits(*bits++);
    uint64_t rest = *bits;
    for (; rank > 0; rank--) rest &= rest - 1;
    return first + __builtin_ctzll(rest);
}
