#include "core/coverage/memo.h"

#include <string.h>

enum { ENTRY_BITS = 8, ENTRIES = 1 << ENTRY_BITS, MOST_STAMPS = 4096 };

struct memo_entry {
    segment leg;
    double curvature;
    uint32_t first, end; /* of its stamps; `end` is 0 in an empty entry */
};

stamp_memo stamp_memo_create(arena *memory) {
    return (stamp_memo){NEW(memory, struct memo_entry, ENTRIES), {.memory = memory}};
}

static struct memo_entry *entry_for(const stamp_memo *memo, segment leg) {
    double mixed = leg.from.x + 1.37 * leg.from.y + 1.91 * leg.to.x + 2.83 * leg.to.y;
    uint64_t bits;
    memcpy(&bits, &mixed, sizeof bits);
    return &memo->entries[bits * 0x9E3779B97F4A7C15U >> (64 - ENTRY_BITS)];
}

static void remember(stamp_memo *memo, coverage *swept, segment leg, double curvature,
                     struct memo_entry *entry) {
    if (memo->stamps.count > MOST_STAMPS) {
        memo->stamps.count = 0;
        memset(memo->entries, 0, ENTRIES * sizeof *memo->entries);
    }
    uint32_t first = (uint32_t)memo->stamps.count;
    leg_shape shape = shape_between(leg.from, leg.to, curvature, false);
    stamp_shape(swept, &shape, swept->floor->spacing, &memo->stamps);
    *entry = (struct memo_entry){leg, curvature, first, (uint32_t)memo->stamps.count};
}

void stamp_known_shape(stamp_memo *memo, coverage *swept, const leg_shape *shape,
                       stamp_list *stamps) {
    if (shape->reverse) return;
    segment leg = {shape->from, shape->to};
    double curvature = shape->curvature;
    struct memo_entry *entry = entry_for(memo, leg);
    if (entry->end == 0 || !same_point(entry->leg.from, leg.from) ||
        !same_point(entry->leg.to, leg.to) || entry->curvature != curvature)
        remember(memo, swept, leg, curvature, entry);
    size_t count = entry->end - entry->first;
    if (count == 0) return;
    RESERVE(stamps, stamps->count + count);
    memcpy(stamps->items + stamps->count, memo->stamps.items + entry->first, count * sizeof(stamp));
    stamps->count += count;
}
