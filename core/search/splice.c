#include "core/search/splice.h"

enum { CORNERS_TRIED = 8 };

/* The corners of all routes are numbered in a row. Returns `count` for a pass that has none. */
static uint32_t corner_for(pose_router *router, const point_index *corners, const uint32_t *regions,
                           segment pass, index_list *near) {
    uint32_t region_number = region_at(router, pass.from), best = (uint32_t)corners->count;
    double shortest = INFINITY;
    points_nearest(corners, pass.from, CORNERS_TRIED, near);
    for (size_t i = 0; i < near->count; i++) {
        point at = corners->points[near->items[i]];
        if (regions[near->items[i]] != region_number || distance(at, pass.from) >= shortest ||
            !transit_find(router, at, pass.from, shortest))
            continue;
        double length = 0;
        for (size_t k = 1; k < router->corners.count; k++)
            length += distance(router->corners.items[k - 1], router->corners.items[k]);
        if (length < shortest) best = near->items[i];
        shortest = lesser(shortest, length);
    }
    return best;
}

static buckets assign_passes(arena *memory, pose_router *router, const segment_list *passes,
                             const route_list *routes) {
    point_list places = {.memory = memory};
    index_list regions = {.memory = memory}, near = {.memory = memory};
    RESERVE(&regions, routes->count);
    for (size_t r = 0; r < routes->count; r++) {
        const corner_list *corners = &routes->items[r].corners;
        for (size_t i = 0; i < corners->count; i++) {
            PUSH(&places, corners->items[i].at);
            PUSH(&regions, region_at(router, corners->items[i].at));
        }
    }
    point_index index = point_index_build(memory, places.items, places.count);
    uint32_t *chosen = NEW(memory, uint32_t, passes->count);
    for (size_t i = 0; i < passes->count; i++) {
        check_cancelled(memory);
        chosen[i] = corner_for(router, &index, regions.items, passes->items[i], &near);
    }
    return buckets_fill(memory, chosen, passes->count, places.count + 1);
}

static void add_detour(arena *memory, pose_router *router, const chain_set *chains,
                       const corner *next, corner_list *corners) {
    size_t before = corners->count;
    terminal here = {.at = LAST(corners).at, .heading = NAN}, back = here;
    if (next && before > 1) {
        here = terminal_after(&LAST(corners));
        back = terminal_before(next - 1);
    }
    if (!chains_join(memory, router, chains, &here, &back, (tour_options){0}, corners))
        corners->count = before;
    corners->items[before - 1].settled = false;
}

void splice_passes(arena *memory, pose_router *router, const fleet *robots,
                   const segment_list *passes, route_list *routes) {
    if (passes->count == 0) return;
    arena *scratch = arena_open(memory);
    buckets detours = assign_passes(scratch, router, passes, routes);
    const uint32_t *starts = detours.starts;
    chain_set chains = chains_create(scratch);
    for (route *trip = routes->items; trip < routes->items + routes->count; trip++) {
        route longer = *trip;
        longer.corners = (corner_list){.memory = trip->corners.memory};
        for (size_t i = 0; i < trip->corners.count; i++, starts++) {
            PUSH(&longer.corners, trip->corners.items[i]);
            chains.corners.count = chains.starts.count = 0;
            for (uint32_t k = starts[0]; k < starts[1]; k++)
                chain_add_pass(&chains, passes->items[detours.members[k]]);
            const corner *next = i + 1 < trip->corners.count ? &trip->corners.items[i + 1] : NULL;
            if (chains.starts.count > 0)
                add_detour(scratch, router, &chains, next, &longer.corners);
        }
        if (route_spare_time(robots, &longer) >= 0) *trip = longer;
    }
    arena_close(scratch);
}
