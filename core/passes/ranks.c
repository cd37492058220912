#include "core/passes/ranks.h"

enum { LONG_RANK = 300 }; /* cells */

typedef struct {
    const floor_model *floor;
    const number_list *angles;
    point offset;
    partition *cuts;
    size_t first; /* the angle of parallel task 0 */
} partitioning;

static void partition_at_angle(arena *memory, void *argument, size_t index) {
    const partitioning *work = argument;
    index += work->first;
    grid cells = grid_lay(memory, work->floor, work->angles->items[index], work->offset);
    work->cuts[index] = partition_grid(memory, &cells, SOLVER_MATCHING);
}

partition_list partition_at_angles(arena *memory, const floor_model *floor,
                                   const number_list *angles, size_t count, point offset) {
    partitioning work = {floor, angles, offset, NEW(memory, partition, count), 0};
    partition_at_angle(memory, &work, 0);
    /* Where ranks are very long, turns hardly count, and another angle has nothing to gain. */
    if (work.cuts[0].grid.count > LONG_RANK * work.cuts[0].ranks.count) count = 1;
    if (count > angles->count) count = angles->count;
    work.first = 1;
    run_tasks(memory, partition_at_angle, &work, count - 1);
    return (partition_list){memory, work.cuts, count, count};
}

void add_pass_if_none(arena *memory, pose_router *router, coverage *swept, chain_set *chains) {
    const roadmap *roads = router->roads;
    if (chains->starts.count > 0) return;
    stamp_list stamps = {.memory = memory};
    segment best = {{0, 0}, {0, 0}};
    int64_t most = 0;
    for (size_t node = 0; node < roads->nodes.count; node++) {
        segment pass = roads->ops->shortest_pass(router, roads->nodes.points[node]);
        if (!floor_clear(roads->floor, pass.from, pass.to) ||
            !roads->ops->trim(router, &pass, false))
            continue;
        stamps.count = 0;
        stamp_leg(swept, pass, roads->floor->spacing, &stamps);
        int64_t samples = stamps_missed(&stamps).all;
        if (samples > most) best = pass;
        if (samples > most) most = samples;
    }
    if (most > 0) chain_add_pass(chains, best);
}

void add_rank_passes(arena *memory, pose_router *router, const partition *cut,
                     segment_list *passes) {
    interval_list parts = {.memory = memory};
    for (size_t r = 0; r < cut->ranks.count; r++) {
        check_cancelled(memory);
        segment line = rank_line(cut, &cut->ranks.items[r]);
        point direction = direction_to(line.from, line.to);
        floor_drivable_parts(router->roads->floor, line, &parts);
        for (size_t i = 0; i < parts.count; i++) {
            segment pass = {stepped(line.from, direction, parts.items[i].from),
                            stepped(line.from, direction, parts.items[i].to)};
            if (distance(pass.from, pass.to) >= greater(cut->grid.side / 32, SHORTEST_LEG) &&
                trim_pass(router, &pass, false) != NO_REGION)
                PUSH(passes, pass);
        }
    }
}
