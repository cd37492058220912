#include "core/tour/cycle.h"

cycle cycle_create(arena *memory, uint32_t *partner, size_t item_count) {
    cycle tour = {item_count, partner, NEW(memory, uint32_t, item_count),
                  NEW(memory, uint32_t, item_count), NEW(memory, uint32_t, item_count)};
    for (uint32_t place = 0, end = 0; place < item_count; place++, end = partner[end ^ 1]) {
        tour.entries[place] = end;
        tour.place[end / 2] = place;
    }
    return tour;
}

/* An exchange cuts the cycle into pieces. Sorted along the cycle, its ends 2i and 2i + 1 are the
 * first and the last of piece i; the last piece may wrap round. */
typedef struct {
    uint8_t sorted[2 * MOST_EXCHANGED];  /* indices into the exchange's ends */
    uint8_t rank_of[2 * MOST_EXCHANGED]; /* the inverse */
    size_t longest, longest_size;        /* the piece that stays where it is */
} pieces;

static size_t place_of(const cycle *tour, const exchange *change, const pieces *cut, size_t rank) {
    return tour->place[change->ends[cut->sorted[rank]] / 2];
}

static pieces cut_up(const cycle *tour, const exchange *change) {
    pieces cut = {0};
    size_t count = 2 * change->count, keys[2 * MOST_EXCHANGED] = {0};
    uint8_t order[2 * MOST_EXCHANGED] = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t end = change->ends[i], place = tour->place[end / 2];
        size_t key = 2 * (size_t)place + (tour->entries[place] != end), slot = i;
        for (; slot > 0 && keys[slot - 1] > key; slot--) {
            keys[slot] = keys[slot - 1];
            order[slot] = order[slot - 1];
        }
        keys[slot] = key;
        order[slot] = (uint8_t)i;
    }
    size_t skipped = keys[0] % 2; /* an exit comes first, and ends the piece that wraps round */
    for (size_t rank = 0; rank < count; rank++) {
        cut.sorted[rank] = order[rank + skipped < count ? rank + skipped : 0];
        cut.rank_of[cut.sorted[rank]] = (uint8_t)rank;
    }
    return cut;
}

static size_t piece_size(const cycle *tour, const exchange *change, const pieces *cut,
                         size_t piece) {
    size_t first = place_of(tour, change, cut, 2 * piece);
    size_t last = place_of(tour, change, cut, 2 * piece + 1);
    return (last >= first ? last - first : last + tour->count - first) + 1;
}

static void find_longest(const cycle *tour, const exchange *change, pieces *cut) {
    for (size_t piece = 0; piece < change->count; piece++) {
        size_t size = piece_size(tour, change, cut, piece);
        if (size > cut->longest_size) {
            cut->longest = piece;
            cut->longest_size = size;
        }
    }
}

/* Leaves the piece that was entered at `rank` by its other end, and crosses the new transit. */
static size_t next_entry(const pieces *cut, size_t rank) {
    return cut->rank_of[cut->sorted[rank ^ 1] ^ 1];
}

bool cycle_allows(const cycle *tour, const exchange *change, size_t most_moved) {
    pieces cut = cut_up(tour, change);
    size_t visited = 1;
    for (size_t rank = next_entry(&cut, 0); rank != 0; rank = next_entry(&cut, rank)) visited++;
    if (visited != change->count) return false;
    find_longest(tour, change, &cut);
    return tour->count - cut.longest_size <= most_moved;
}

void cycle_apply(cycle *tour, const exchange *change) {
    pieces cut = cut_up(tour, change);
    find_longest(tour, change, &cut);
    size_t home = 2 * cut.longest, moved = 0;
    for (size_t rank = next_entry(&cut, home); rank != home; rank = next_entry(&cut, rank)) {
        size_t place = place_of(tour, change, &cut, rank), backwards = rank % 2;
        for (size_t left = piece_size(tour, change, &cut, rank / 2); left > 0; left--) {
            tour->spare[moved++] = tour->entries[place] ^ (uint32_t)backwards;
            place += backwards ? tour->count - 1 : 1;
            if (place >= tour->count) place -= tour->count;
        }
    }
    size_t place = place_of(tour, change, &cut, home + 1);
    for (size_t i = 0; i < moved; i++) {
        if (++place == tour->count) place = 0;
        tour->entries[place] = tour->spare[i];
        tour->place[tour->spare[i] / 2] = (uint32_t)place;
    }
    for (size_t i = 0; i < 2 * change->count; i++)
        tour->partner[change->ends[i]] = change->ends[i ^ 1];
}
