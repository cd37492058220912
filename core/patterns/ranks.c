/* The paper's method: one grid, its fewest ranks, and their centre lines. */
#include "core/passes/ranks.h"

#include "core/passes/remaining.h"
#include "core/patterns/pattern.h"

enum { ANGLES_TRIED = 4, MOST_KICKS = 200000 };

/* Of the walls' angles, the one that needs the fewest ranks for each cell. */
static size_t prepare(workspace *space, const void **shared) {
    begin_stage(&space->progress, "grid", 0.2);
    partition_list cuts = partition_at_angles(
        space->memory, space->floor, &space->style->walls.angles, ANGLES_TRIED, (point){0, 0});
    const partition *best = cuts.items;
    for (const partition *cut = cuts.items; cut < cuts.items + cuts.count; cut++)
        if (cut->ranks.count * best->grid.count < best->ranks.count * cut->grid.count) best = cut;
    *shared = &best->grid;
    return 1;
}

static proposal propose(arena *memory, workspace *space, const void *shared, size_t variant) {
    static const size_t KICKS_PER_PASS[] = {0, 10, 100};
    (void)variant;
    begin_stage(&space->progress, "partition", 0.3);
    partition cut = partition_grid(memory, shared, space->request->solver);
    proposal work = empty_proposal(memory);
    work.layout =
        layout_of_partitions(memory, space->floor, &(partition_list){.items = &cut, .count = 1}, 0);

    segment_list passes = {.memory = memory}, unswept = {.memory = memory};
    add_rank_passes(memory, &space->router, &cut, &passes);
    work.order.prefers_order = remaining_suits(space->floor, &space->earlier, &space->task->sweep);
    if (work.order.prefers_order)
        add_remaining_chains(memory, &space->router, &space->earlier, &space->swept, &work.passes);
    if (work.order.prefers_order || space->earlier.swept_count > 0) {
        stamp_list scratch = {.memory = memory};
        for (size_t i = 0; i < passes.count; i++)
            add_unswept_parts(&space->swept, passes.items[i], &scratch, &unswept);
        passes = unswept;
    }
    for (size_t i = 0; i < passes.count; i++) chain_add_pass(&work.passes, passes.items[i]);
    size_t kicks = (KICKS_PER_PASS[space->request->effort] + work.order.prefers_order) *
                   work.passes.starts.count;
    work.order.kicks = kicks < MOST_KICKS ? kicks : MOST_KICKS;
    return work;
}

const pattern RANKS = {prepare, propose, MOVE_NOTHING, TOOL_ON_PASSES, false};
