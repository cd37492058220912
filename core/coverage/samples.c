#include "core/coverage/samples.h"

#include "core/base/random.h"

enum { SAMPLE_BITS = 6 };

/* Hammersley's points with Owen's scrambling: every row and every column of 64 holds one point, and
 * unlike a lattice they line up at no angle, so no thin gap can hide between them. */
static point sample_at(uint32_t index) {
    uint32_t column = 0;
    for (uint32_t bit = 0; bit < SAMPLE_BITS; bit++) {
        generator flip = {(uint64_t)1 << bit | column};
        column = column << 1 | ((index >> bit ^ (uint32_t)random_bits(&flip)) & 1);
    }
    return (point){(column + 0.5) / TILE_SAMPLES - 0.5, (index + 0.5) / TILE_SAMPLES - 0.5};
}

const sample_table *sample_table_build(arena *memory) {
    sample_table *table = NEW(memory, sample_table, 1);
    for (uint32_t i = 0; i < TILE_SAMPLES; i++) {
        point at = table->at[i] = sample_at(i);
        table->xs[i] = (float)at.x;
        table->ys[i] = (float)at.y;
        table->squares[i] = (float)dot(at, at);
    }
    for (int angle = 0; angle < SAMPLE_ANGLES; angle++) {
        point direction = direction_at(angle * PI / SAMPLE_ANGLES);
        uint64_t *below = table->below[angle];
        for (int i = 0; i < TILE_SAMPLES; i++) {
            double offset = dot(table->at[i], direction) * OFFSETS_PER_TILE + SAMPLE_OFFSETS / 2.0;
            below[lround(offset)] |= (uint64_t)1 << i;
        }
        for (int offset = 1; offset < SAMPLE_OFFSETS; offset++) below[offset] |= below[offset - 1];
    }
    return table;
}
