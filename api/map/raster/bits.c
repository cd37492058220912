#include "api/map/raster/bits.h"

bool put_columns(uint64_t *row, size_t from, size_t to, bool set) {
    bool changed = false;
    while (from < to) {
        size_t bit = from % WORD_BITS;
        size_t count = to - from < WORD_BITS - bit ? to - from : WORD_BITS - bit;
        uint64_t *word = &row[from / WORD_BITS];
        uint64_t flipped = low_bits(count) << bit & (set ? ~*word : *word);
        changed |= flipped != 0;
        *word ^= flipped;
        from += count;
    }
    return changed;
}

size_t next_column(const uint64_t *row, size_t columns, size_t column, bool set) {
    for (; column < columns; column += WORD_BITS - column % WORD_BITS) {
        uint64_t word =
            (set ? row[column / WORD_BITS] : ~row[column / WORD_BITS]) >> column % WORD_BITS;
        if (!word) continue;
        column += (size_t)__builtin_ctzll(word);
        break;
    }
    return column < columns ? column : columns;
}
