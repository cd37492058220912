#include "core/travel/pose_search.h"

#include <stdlib.h>

enum { VISITS_PER_CHECK = 4096, MOST_VISITS = 1500000 };
static const uint32_t NO_PARENT = UINT32_MAX;
/* The estimate knows nothing of turns, so it counts for this much more. */
static const double LEANING = 1.6;

struct node {
    int64_t cell;
    const lattice_move *move; /* that led here, `repeats` times; NULL for a ramp */
    uint32_t parent;
    float seconds;
    int8_t heading, spun; /* `spun` counts the headings of the spin under way */
    uint8_t repeats;
    bool reverse;
};

pose_search pose_search_create(arena *memory, const pose_lattice *poses) {
    return (pose_search){.poses = poses,
                         .path.memory = memory,
                         .nodes.memory = memory,
                         .frontier.memory = memory,
                         .block_frontier.memory = memory,
                         .seconds.memory = memory,
                         .block_distances.memory = memory,
                         .near_goal.memory = memory};
}

static uint32_t square_of(const pose_lattice *poses, int64_t cell, int32_t side) {
    uint32_t columns = (uint32_t)poses->size.columns, row = (uint32_t)cell / columns;
    return row / (uint32_t)side * (columns / (uint32_t)side + 1) +
           ((uint32_t)cell - row * columns) / (uint32_t)side;
}

static uint32_t block_of(const pose_lattice *poses, int64_t cell) {
    return square_of(poses, cell, poses->block_side);
}

/* A distance is negated once it is final, and starts at 1 so that it has a sign. */
static void offer_block(pose_search *work, uint32_t block, float blocks) {
    float *known = table_value(&work->block_distances, block);
    if (blocks >= *known) return;
    *known = blocks;
    heap_push(&work->block_frontier, blocks, block);
}

static void settle_block(pose_search *work) {
    const pose_lattice *poses = work->poses;
    heap_entry next = heap_pop(&work->block_frontier);
    float *known = table_value(&work->block_distances, next.value);
    if (*known < 0) return;
    *known = -next.key;
    work->visits++;
    for (int rows = -1; rows <= 1; rows++) {
        for (int columns = -1; columns <= 1; columns++) {
            uint32_t other = next.value + (uint32_t)(rows * poses->block_columns + columns);
            if (poses->block_is_open[other])
                offer_block(work, other, next.key + (rows && columns ? 1.4142F : 1));
        }
    }
}

/* Dijkstra's search from the goal goes on only until it knows this cell's block. */
static double seconds_to_goal(pose_search *work, int64_t cell) {
    const pose_lattice *poses = work->poses;
    double per_block = poses->block_side * poses->side / poses->floor->robot.max_speed;
    uint32_t block = block_of(poses, cell);
    for (;;) {
        float known = *table_value(&work->block_distances, block);
        if (known < 0) return (-known - 1) * per_block;
        if (work->block_frontier.count == 0 ||
            work->block_frontier.items[0].key * per_block > work->most)
            return INFINITY;
        settle_block(work);
    }
}

static uint64_t key_of(const pose_search *work, int64_t cell, int heading) {
    bool roomy = bit_at(work->poses->roomy[heading], cell);
    uint64_t square = square_of(work->poses, cell, roomy ? work->roomy_grain : work->tight_grain);
    return (square * 2 + roomy) * HEADINGS + (uint64_t)heading;
}

static void queue_node(pose_search *work, struct node own) {
    double left = seconds_to_goal(work, own.cell);
    if (!(own.seconds + left < work->most)) return;
    heap_push(&work->frontier, own.seconds + LEANING * left, (uint32_t)work->nodes.count);
    PUSH(&work->nodes, own);
}

/* The time lost in slowing down for another kind of move, and in speeding up after it. */
static double change_time(const machine *robot, const struct node *before, const lattice_move *move,
                          bool reverse) {
    double stop = robot->max_speed / robot->acceleration;
    if (reverse != before->reverse) return stop;
    bool turns = move->from != move->to,
         turned = before->move && before->move->from != before->move->to;
    return turns && !turned ? stop / 2 : 0;
}

static void try_move(pose_search *work, uint32_t parent, const lattice_move *move, bool reverse) {
    const machine *robot = &work->poses->floor->robot;
    const struct node *before = &work->nodes.items[parent];
    struct node own = {
        before->cell, move, parent, 0, (int8_t)(reverse ? move->from : move->to), 0, 0, reverse};
    uint64_t left = key_of(work, before->cell, before->heading), key = left;
    /* A step ahead is repeated until it gets somewhere. */
    while (key == left && own.repeats < UINT8_MAX) {
        if (!bit_at(move->clear, reverse ? own.cell - move->offset : own.cell)) return;
        own.cell += reverse ? -move->offset : move->offset;
        own.repeats++;
        key = key_of(work, own.cell, own.heading);
    }
    /* A robot spins the shorter way round, so no spin may reach a half turn. */
    if (move->offset == 0)
        own.spun = (int8_t)(before->spun + (move->to == heading_beside(move->from, 1) ? 1 : -1));
    if (abs(own.spun) >= HEADINGS / 2) return;
    double slower = reverse ? greater(robot->max_speed / robot->reverse_speed, 1) : 1;
    own.seconds = before->seconds + (float)(move->letters.seconds * own.repeats * slower +
                                            change_time(robot, before, move, reverse));
    float *known = table_value(&work->seconds, key);
    if (own.seconds >= *known) return;
    *known = own.seconds;
    queue_node(work, own);
}

static pose pose_of_node(const pose_search *work, const struct node *own) {
    return pose_of(work->poses, (lattice_pose){own->cell, own->heading});
}

static bool find_ramp(pose_search *work, pose from, pose to, word *found) {
    enum { VISITS_PER_WORD = 12 }; /* that take as long */
    const floor_model *floor = work->poses->floor;
    work->visits += VISITS_PER_WORD;
    return find_word(floor, from, to, ramp_seconds(&floor->robot, from, to), found);
}

static word word_of_node(pose_search *work, const struct node *own) {
    word letters = {0};
    if (!own->move) {
        find_ramp(work, work->from, pose_of_node(work, own), &letters);
        return letters;
    }
    letters = own->move->letters;
    for (size_t i = 0; i < WORD_LETTERS; i++) {
        letter next = own->move->letters.letters[own->reverse ? WORD_LETTERS - 1 - i : i];
        letters.letters[i] =
            (letter){next.curvature, next.length * own->repeats * (own->reverse ? -1 : 1)};
    }
    if (own->reverse) letters.heading = work->poses->headings[own->move->to];
    letters.seconds = own->seconds - work->nodes.items[own->parent].seconds;
    return letters;
}

static void trace_path(pose_search *work, uint32_t last, word onto_goal) {
    size_t count = 2;
    for (uint32_t node = last; node != NO_PARENT; node = work->nodes.items[node].parent) count++;
    RESERVE(&work->path, count);
    work->path.count = count;
    work->path.items[0] = (stage_post){.at = work->from};
    work->path.items[--count] = (stage_post){work->to, onto_goal};
    for (uint32_t node = last; node != NO_PARENT; node = work->nodes.items[node].parent) {
        const struct node *own = &work->nodes.items[node];
        work->path.items[--count] = (stage_post){pose_of_node(work, own), word_of_node(work, own)};
    }
}

/* Returns whether the goal is reached. Ramps are tested only now, as most never come to the front.
 */
static bool visit(pose_search *work, uint32_t index) {
    const pose_lattice *poses = work->poses;
    const machine *robot = &poses->floor->robot;
    struct node own = work->nodes.items[index];
    uint64_t key = key_of(work, own.cell, own.heading);
    word found;
    if (own.seconds > *table_value(&work->seconds, key)) return false;
    if (!own.move && !find_ramp(work, work->from, pose_of_node(work, &own), &found)) return false;
    *table_value(&work->seconds, key) = -1;
    work->visits++;
    if (table_holds(&work->near_goal, key) &&
        find_ramp(work, pose_of_node(work, &own), work->to, &found)) {
        trace_path(work, index, found);
        return true;
    }
    for (size_t i = 0; i < poses->move_count; i++) {
        const lattice_move *back = poses->arrivals[own.heading][i];
        try_move(work, index, &poses->moves[own.heading][i], false);
        if (robot->reverse_speed > 0 && back->offset != 0) try_move(work, index, back, true);
    }
    return false;
}

static void set_out(pose_search *work, const ramp_list *first, const ramp_list *last) {
    const machine *robot = &work->poses->floor->robot;
    work->nodes.count = work->frontier.count = 0;
    table_empty(&work->seconds);
    table_empty(&work->near_goal);
    for (size_t i = 0; i < last->count; i++)
        table_value(&work->near_goal, key_of(work, last->items[i].cell, last->items[i].heading));
    for (size_t i = 0; i < first->count; i++) {
        pose end = pose_of(work->poses, first->items[i]);
        double seconds = distance(work->from.at, end.at) / robot->max_speed +
                         turn_time(robot, work->from.heading, end.heading);
        queue_node(work, (struct node){first->items[i].cell, NULL, NO_PARENT, (float)seconds,
                                       (int8_t)first->items[i].heading, 0, 0, false});
    }
}

static bool search_once(pose_search *work, const ramp_list *first, const ramp_list *last) {
    set_out(work, first, last);
    for (size_t turn = 1; work->frontier.count > 0 && turn < MOST_VISITS; turn++) {
        if (turn % VISITS_PER_CHECK == 0) check_cancelled(work->nodes.memory);
        if (visit(work, heap_pop(&work->frontier).value)) return true;
    }
    return false;
}

static bool search_at_grain(pose_search *work, const ramp_list *ramps, int32_t roomy, int32_t tight,
                            double most) {
    work->roomy_grain = roomy;
    work->tight_grain = tight;
    work->most = most;
    return search_once(work, &ramps[0], &ramps[1]);
}

/* A coarse search may miss a narrow door. A fine one is tried before a long way round is taken. */
static bool search_until_found(pose_search *work, const ramp_list *ramps) {
    static const double USUAL_DETOUR = 1.5, USUAL_TURNS = 5;
    int32_t block = work->poses->block_side, half = (block + 1) / 2;
    work->most = INFINITY;
    double least = INFINITY;
    for (size_t i = 0; i < ramps[0].count && isinf(least); i++)
        least = seconds_to_goal(work, ramps[0].items[i].cell);
    if (isinf(least)) return false;
    double usual = USUAL_DETOUR * least + USUAL_TURNS * pass_overhead(&work->poses->floor->robot);
    return search_at_grain(work, ramps, block, half, usual) ||
           search_at_grain(work, ramps, block, 1, usual) ||
           search_at_grain(work, ramps, block, half, INFINITY) ||
           search_at_grain(work, ramps, block, 1, INFINITY) ||
           search_at_grain(work, ramps, 1, 1, INFINITY);
}

/* Else a search would visit every pose before it gave up. */
static bool ends_are_joined(pose_search *work) {
    work->visits += 2 * MOST_RAMPS;
    return pose_is_joined(work->poses, work->to, ARRIVING) &&
           pose_is_joined(work->poses, work->from, LEAVING);
}

bool search_poses(pose_search *work, pose from, pose to, double most) {
    const pose_lattice *poses = work->poses;
    work->from = from;
    work->to = to;
    if (!ends_are_joined(work)) return false;
    ramp_list ramps[2];
    list_ramps(poses, from, LEAVING, &ramps[0]);
    list_ramps(poses, to, ARRIVING, &ramps[1]);
    table_empty(&work->block_distances);
    work->block_frontier.count = 0;
    for (size_t i = 0; i < ramps[1].count; i++) {
        double gap = distance(cell_place(poses, ramps[1].items[i].cell), to.at);
        offer_block(work, block_of(poses, ramps[1].items[i].cell),
                    (float)(1 + gap / (poses->block_side * poses->side)));
    }
    if (isinf(most)) return search_until_found(work, ramps);
    return search_at_grain(work, ramps, poses->block_side, (poses->block_side + 1) / 2, most);
}
