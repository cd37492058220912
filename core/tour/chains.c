#include "core/tour/chains.h"

void chain_begin(chain_set *chains, point at) {
    PUSH(&chains->starts, (uint32_t)chains->corners.count);
    PUSH(&chains->corners, (corner){.at = at, .kind = LEG_TRANSIT});
}

void chain_add_pass(chain_set *chains, segment pass) {
    chain_begin(chains, pass.from);
    PUSH(&chains->corners, (corner){.at = pass.to, .kind = LEG_PASS});
}

bool chain_in_region(navigator *way, const chain_set *chains, size_t chain, uint32_t wanted) {
    const corner *corners = chains->corners.items;
    return region_at(way, corners[chains->starts.items[chain]].at) == wanted &&
           region_at(way, corners[chain_end(chains, chain) - 1].at) == wanted;
}

static terminal terminal_at(const corner *tip, const corner *inner) {
    return (terminal){tip->at, rough_heading(minus(tip->at, inner->at)), false};
}

static bool go_to(navigator *way, corner_list *joined, point to, bool rough) {
    if (joined->count == 0) {
        PUSH(joined, (corner){.at = to, .kind = LEG_TRANSIT});
        return true;
    }
    if (!transit_find(way, LAST(joined).at, to, INFINITY)) return false;
    if (!rough) transit_tighten(way);
    for (size_t i = 1; i < way->corners.count; i++)
        append_corner(joined, (corner){.at = way->corners.items[i], .kind = LEG_TRANSIT});
    return true;
}

bool chains_join(arena *memory, navigator *way, const chain_set *chains, const terminal *start,
                 const terminal *end, tour_options options, corner_list *joined) {
    /* The way from the end back to the start counts as one more item, the first. */
    size_t extra = start != NULL, count = chains->starts.count + extra;
    const corner *corners = chains->corners.items;
    arena *scratch = arena_open(memory);
    terminal *ends = NEW(scratch, terminal, 2 * count);
    if (start) {
        ends[0] = *end;
        ends[1] = *start;
    }
    for (size_t chain = 0; chain < chains->starts.count; chain++) {
        const corner *first = &corners[chains->starts.items[chain]];
        const corner *last = &corners[chain_end(chains, chain) - 1];
        ends[2 * (chain + extra)] = terminal_at(first, first + 1);
        ends[2 * (chain + extra) + 1] = terminal_at(last, last - 1);
    }
    const uint32_t *entries = tour_solve(scratch, way, ends, count, options);

    bool found = !start || start->anywhere || go_to(way, joined, start->at, options.rough);
    for (size_t i = extra; i < count && found; i++) {
        size_t chain = entries[i] / 2 - extra, backwards = entries[i] % 2;
        size_t tips[2] = {chains->starts.items[chain], chain_end(chains, chain) - 1};
        found = go_to(way, joined, corners[tips[backwards]].at, options.rough);
        append_legs(joined, corners, tips[backwards], tips[!backwards]);
    }
    arena_close(scratch);
    if (!start)
        return found &&
               (joined->count == 0 || go_to(way, joined, joined->items[0].at, options.rough));
    return found && (end->anywhere || go_to(way, joined, end->at, options.rough));
}
