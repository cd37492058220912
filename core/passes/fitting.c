#include "core/passes/fitting.h"

#include "core/partition/bundles.h"

enum { LEFTOVER_ANGLES = 2, LONGEST_LEFTOVER = 256 };
/* In tools from a rank's centre line: how far its bundle takes floor that is in no rank. */
static const double BUNDLE_REACH = 1.2;
/* A pass is tried through a tile whose missed floor is worth this share of a pass's overhead. */
static const double LEAST_SEED = 0.25;
static const double PRICE_STEP = 1.6;

static tally keep_passes(const lane_fitter *fitter, stamp_list *scratch, segment_list *passes) {
    tally gained = {0, 0};
    for (size_t i = 0; i < fitter->passes.count; i++) {
        scratch->count = 0;
        stamp_leg(fitter->swept, fitter->passes.items[i], fitter->swept->floor->spacing, scratch);
        /* The lanes' bins are coarse, and may promise a sliver that the pass does not reach. */
        double earned = worth(fitter->swept, fitter->price, stamps_missed(scratch));
        if (earned < fitter->overhead / 2) continue;
        tally added = stamps_add(scratch);
        gained = (tally){gained.all + added.all, gained.open + added.open};
        PUSH(passes, fitter->passes.items[i]);
    }
    return gained;
}

typedef struct {
    const partition *cut;
    const uint32_t *ranks;
    size_t rank_count;
} bundle;

/* The samples of each tile that lie in any rank. */
static uint64_t *samples_in_ranks(arena *memory, const coverage *swept,
                                  const partition_list *partitions) {
    uint64_t *claimed = NEW(memory, uint64_t, swept->tiles.count);
    stamp_list stamps = {.memory = memory};
    for (const partition *cut = partitions->items; cut < partitions->items + partitions->count;
         cut++) {
        for (size_t r = 0; r < cut->ranks.count; r++) {
            stamps.count = 0;
            stamp_rectangle(swept, rank_line(cut, &cut->ranks.items[r]), cut->grid.side / 2,
                            &stamps);
            for (size_t i = 0; i < stamps.count; i++)
                claimed[stamps.items[i].tile - swept->tiles.items] |= stamps.items[i].samples;
        }
    }
    return claimed;
}

/* A bundle's ranks, and the floor beside them that is in no rank. */
static void stamp_bundle(const coverage *swept, const bundle *group, const uint64_t *claimed,
                         stamp_list *stamps) {
    double side = group->cut->grid.side;
    stamps->count = 0;
    for (size_t r = 0; r < group->rank_count; r++) {
        segment line = rank_line(group->cut, &group->cut->ranks.items[group->ranks[r]]);
        size_t first = stamps->count;
        stamp_rectangle(swept, line, BUNDLE_REACH * side, stamps);
        for (size_t i = first; i < stamps->count; i++)
            stamps->items[i].samples &= ~claimed[stamps->items[i].tile - swept->tiles.items];
        stamp_rectangle(swept, line, side / 2, stamps);
    }
    stamps_merge(stamps, 0);
}

void fit_bundles(arena *memory, lane_fitter *fitter, const partition_list *partitions,
                 segment_list *passes) {
    arena *scratch = arena_open(memory);
    LIST(bundle) bundles = {.memory = scratch};
    heap largest = {.memory = scratch};
    for (const partition *cut = partitions->items; cut < partitions->items + partitions->count;
         cut++) {
        bundle_set found = find_bundles(scratch, cut);
        for (size_t i = 0; i < found.count; i++) {
            const uint32_t *starts = &found.ranks.starts[i];
            bundle group = {cut, &found.ranks.members[starts[0]], starts[1] - starts[0]};
            double cells = 0;
            for (size_t r = 0; r < group.rank_count; r++)
                cells += cut->ranks.items[group.ranks[r]].length;
            heap_push(&largest, -cells, (uint32_t)bundles.count);
            PUSH(&bundles, group);
        }
    }
    const uint64_t *claimed = samples_in_ranks(scratch, fitter->swept, partitions);
    stamp_list stamps = {.memory = scratch};
    while (largest.count > 0) {
        check_cancelled(memory);
        const bundle *group = &bundles.items[heap_pop(&largest).value];
        stamp_bundle(fitter->swept, group, claimed, &stamps);
        fit_lanes(fitter, &stamps,
                  rank_direction(group->cut, &group->cut->ranks.items[group->ranks[0]]));
        keep_passes(fitter, &stamps, passes);
    }
    arena_close(scratch);
}

/* Stamps the floor within about a tool of a line, and returns whether it is worth a pass. */
static bool stamp_along(const lane_fitter *fitter, segment line, stamp_list *stamps) {
    stamps->count = 0;
    stamp_rectangle(fitter->swept, line, fitter->swept->floor->spacing, stamps);
    return worth(fitter->swept, fitter->price, stamps_missed(stamps)) >= fitter->overhead;
}

static void fit_along(lane_fitter *fitter, segment line, stamp_list *stamps) {
    fitter->passes.count = 0;
    if (stamp_along(fitter, line, stamps))
        fit_lanes(fitter, stamps, direction_to(line.from, line.to));
}

/* Tries each sweep direction through a spot, over more and more length while that pays. */
static bool fit_through(lane_fitter *fitter, point spot, const number_list *angles,
                        stamp_list *stamps) {
    segment best = {spot, spot};
    double most = 0, tool = fitter->swept->floor->spacing;
    for (size_t i = 0; i < 2 * angles->count && i < (size_t)2 * LEFTOVER_ANGLES; i++) {
        point direction = sweep_direction(angles, i);
        double earlier = 0;
        for (int tools = 4; tools <= LONGEST_LEFTOVER; tools *= 4) {
            segment line = {stepped(spot, direction, -tools * tool),
                            stepped(spot, direction, tools * tool)};
            double profit =
                stamp_along(fitter, line, stamps) ? profit_of_lanes(fitter, stamps, direction) : 0;
            if (profit <= earlier + NEGLIGIBLE) break;
            if (profit > most) best = line;
            most = greater(most, profit);
            earlier = profit;
        }
    }
    if (most > 0) fit_along(fitter, best, stamps);
    return most > 0;
}

static double tile_missed_worth(const lane_fitter *fitter, const tile *square) {
    tally missed = {0, 0};
    tally_add(&missed, square, square->wanted & ~tile_swept(square));
    return worth(fitter->swept, fitter->price, missed);
}

typedef struct {
    lane_fitter *fitter;
    const wall_directions *walls;
    segment_list *passes;
    stamp_list stamps;
    heap queue;
    tally excess; /* missed beyond what is allowed */
} leftovers;

static bool goes_on(const leftovers *work) {
    check_cancelled(work->queue.memory);
    return work->queue.count > 0 && (work->excess.all > 0 || work->excess.open > 0);
}

static void keep_leftovers(leftovers *work) {
    tally gained = keep_passes(work->fitter, &work->stamps, work->passes);
    work->excess = (tally){work->excess.all - gained.all, work->excess.open - gained.open};
}

static void fit_along_walls(leftovers *work) {
    const segment_list *walls = &work->walls->straight;
    work->queue.count = 0;
    for (uint32_t i = 0; i < walls->count; i++)
        heap_push(&work->queue, -distance(walls->items[i].from, walls->items[i].to), i);
    while (goes_on(work)) {
        fit_along(work->fitter, walls->items[heap_pop(&work->queue).value], &work->stamps);
        keep_leftovers(work);
    }
}

static void fit_through_gaps(leftovers *work) {
    lane_fitter *fitter = work->fitter;
    const coverage *swept = fitter->swept;
    double least = LEAST_SEED * fitter->overhead * swept->side / swept->floor->spacing;
    work->queue.count = 0;
    for (uint32_t i = 0; i < swept->tiles.count; i++) {
        double missed = tile_missed_worth(fitter, &swept->tiles.items[i]);
        if (missed > least) heap_push(&work->queue, -missed, i);
    }
    while (goes_on(work)) {
        const tile *square = &swept->tiles.items[heap_pop(&work->queue).value];
        if (tile_missed_worth(fitter, square) > least &&
            fit_through(fitter, tile_centre(swept, square), &work->walls->angles, &work->stamps))
            keep_leftovers(work);
    }
}

void fit_leftovers(arena *memory, lane_fitter *fitter, const wall_directions *walls, shares allowed,
                   prices dearest, segment_list *passes) {
    arena *scratch = arena_open(memory);
    tally missed = coverage_missed(fitter->swept), total = fitter->swept->total;
    leftovers work = {fitter,
                      walls,
                      passes,
                      {.memory = scratch},
                      {.memory = scratch},
                      {missed.all - (int64_t)(allowed.all * (double)total.all),
                       missed.open - (int64_t)(allowed.open * (double)total.open)}};
    for (;;) {
        fit_along_walls(&work);
        fit_through_gaps(&work);
        prices *price = &fitter->price;
        if (work.excess.all > 0 && price->all < dearest.all)
            price->all *= PRICE_STEP;
        else if (work.excess.open > 0 && price->all + price->open < dearest.all + dearest.open)
            price->open = PRICE_STEP * (price->all + price->open) - price->all;
        else
            break;
    }
    arena_close(scratch);
}
