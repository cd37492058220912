#include "core/travel/pose_search.h"

#include <stdlib.h>

#include "core/floor/fit.h"

enum { VISITS_PER_CHECK = 4096, VISITS_PER_DUBINS_PATH = 12 /* that take as long */ };
/* Beyond this, finding the distances across the blocks takes longer than the search that they lead.
 */
static const double FAR_IN_BLOCKS = 60;
static const uint32_t NO_PARENT = UINT32_MAX;
/* The estimate knows nothing of turns, so it counts for this much more. */
static const double LEANING = 2.4;

struct node {
    int64_t cell;
    const lattice_move *move; /* between it and its parent, `repeats` times; NULL for a ramp */
    uint32_t parent;
    float seconds;
    int8_t heading, spun; /* `spun` counts the headings of the spin under way */
    uint8_t repeats;
    bool reverse;
};

static search_front front_create(arena *memory, passage direction) {
    return (search_front){.direction = direction,
                          .nodes.memory = memory,
                          .frontier.memory = memory,
                          .block_frontier.memory = memory,
                          .seconds.memory = memory,
                          .block_distances.memory = memory};
}

pose_search pose_search_create(arena *memory, const pose_lattice *poses) {
    return (pose_search){.poses = poses,
                         .path.memory = memory,
                         .fronts = {front_create(memory, LEAVING), front_create(memory, ARRIVING)}};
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
static void offer_block(search_front *front, uint32_t block, float blocks) {
    float *known = table_value(&front->block_distances, block);
    if (blocks >= *known) return;
    *known = blocks;
    heap_push(&front->block_frontier, blocks, block);
}

static void settle_block(pose_search *work, search_front *front) {
    const pose_lattice *poses = work->poses;
    heap_entry next = heap_pop(&front->block_frontier);
    float *known = table_value(&front->block_distances, next.value);
    if (*known < 0) return;
    *known = -next.key;
    work->visits++;
    for (int rows = -1; rows <= 1; rows++) {
        for (int columns = -1; columns <= 1; columns++) {
            uint32_t other = next.value + (uint32_t)(rows * poses->block_columns + columns);
            if (other >= poses->block_count) continue;
            uint8_t passes = poses->block_passes[other], here = poses->block_passes[next.value];
            if (rows == 0 ? passes != BLOCK_SHUT : passes == BLOCK_OPEN && here != BLOCK_ALONG_ROWS)
                offer_block(front, other, next.key + (rows && columns ? 1.4142F : 1));
        }
    }
}

/* Dijkstra's search from the front's goal goes on only until it knows this cell's block. */
static double seconds_to_goal(pose_search *work, search_front *front, int64_t cell) {
    const pose_lattice *poses = work->poses;
    if (work->is_in_sight)
        return distance(cell_place(poses, cell),
                        work->fronts[front->direction == LEAVING].root.at) /
               poses->floor->robot.max_speed;
    double per_block = poses->block_side * poses->side / poses->floor->robot.max_speed;
    uint32_t block = block_of(poses, cell);
    for (;;) {
        float known = *table_value(&front->block_distances, block);
        if (known < 0) return (-known - 1) * per_block;
        if (front->block_frontier.count == 0 ||
            front->block_frontier.items[0].key * per_block > work->most)
            return INFINITY;
        settle_block(work, front);
    }
}

static uint64_t key_of(const pose_search *work, int64_t cell, int heading) {
    bool roomy = bit_at(work->poses->roomy[heading], cell);
    uint64_t square = square_of(work->poses, cell, roomy ? work->roomy_grain : work->tight_grain);
    return (square * 2 + roomy) * HEADINGS + (uint64_t)heading;
}

static void queue_node(pose_search *work, search_front *front, struct node next) {
    double left = seconds_to_goal(work, front, next.cell);
    if (!(next.seconds + left < work->most)) return;
    heap_push(&front->frontier, next.seconds + LEANING * left, (uint32_t)front->nodes.count);
    PUSH(&front->nodes, next);
}

/* The time lost in slowing down for another kind of move, and in speeding up after it. */
static double change_time(const machine *robot, const struct node *before, const lattice_move *move,
                          bool reverse) {
    double stop = robot->max_speed / robot->acceleration;
    if (reverse != before->reverse) return stop;
    if (move->offset == 0) return before->move && before->move->offset == 0 ? 0 : stop;
    bool turns = move->from != move->to,
         turned = before->move && before->move->from != before->move->to;
    return turns && !turned ? stop / 2 : 0;
}

static void try_move(pose_search *work, search_front *front, uint32_t parent, size_t kind,
                     bool reverse) {
    const pose_lattice *poses = work->poses;
    const machine *robot = &poses->floor->robot;
    const struct node *before = &front->nodes.items[parent];
    bool against = reverse != (front->direction == ARRIVING);
    const lattice_move *move =
        against ? poses->arrivals[before->heading][kind] : &poses->moves[before->heading][kind];
    if (reverse && move->offset == 0) return;
    struct node next = {
        before->cell, move, parent, 0, (int8_t)(against ? move->from : move->to), 0, 0, reverse};
    uint64_t left = key_of(work, before->cell, before->heading), key = left;
    /* A step ahead is repeated until it gets somewhere. */
    while (key == left && next.repeats < UINT8_MAX) {
        if (!bit_at(move->clear, against ? next.cell - move->offset : next.cell)) return;
        next.cell += against ? -move->offset : move->offset;
        next.repeats++;
        key = key_of(work, next.cell, next.heading);
    }
    /* In clutter, most poses lead only into dead ends. */
    if (!bit_at((front->direction == LEAVING ? poses->returns : poses->reached)[next.heading],
                next.cell))
        return;
    /* A robot spins the shorter way round, so no spin may reach a half turn. */
    if (move->offset == 0)
        next.spun = (int8_t)(before->spun + (move->to == heading_beside(move->from, 1) ? 1 : -1));
    if (abs(next.spun) >= HEADINGS / 2) return;
    double slower = reverse ? greater(robot->max_speed / robot->reverse_speed, 1) : 1;
    next.seconds = before->seconds + (float)(move->curve.seconds * next.repeats * slower +
                                             change_time(robot, before, move, reverse));
    float *known = table_value(&front->seconds, key);
    if (next.seconds >= *known) return;
    *known = next.seconds;
    queue_node(work, front, next);
}

/* A front's root stands for the pose that it started from. */
static pose pose_at(const pose_search *work, const search_front *front, uint32_t node) {
    if (node == NO_PARENT) return front->root;
    const struct node *next = &front->nodes.items[node];
    return pose_of(work->poses, (lattice_pose){next->cell, next->heading});
}

static bool find_ramp(pose_search *work, pose from, pose to, dubins_path *found) {
    const floor_model *floor = work->poses->floor;
    work->visits += VISITS_PER_DUBINS_PATH;
    return find_dubins_path(floor, from, to, ramp_seconds(&floor->robot, from, to), found);
}

/* The Dubins path between a node and its parent, as the robot drives it. */
static bool path_at(pose_search *work, const search_front *front, uint32_t node,
                    dubins_path *curve) {
    const struct node *state = &front->nodes.items[node];
    if (!state->move) {
        pose end = pose_at(work, front, node);
        return front->direction == LEAVING ? find_ramp(work, front->root, end, curve)
                                           : find_ramp(work, end, front->root, curve);
    }
    for (size_t i = 0; i < DUBINS_SEGMENTS; i++) {
        dubins_segment next =
            state->move->curve.segments[state->reverse ? DUBINS_SEGMENTS - 1 - i : i];
        curve->segments[i] = (dubins_segment){next.curvature, next.length * state->repeats *
                                                                  (state->reverse ? -1 : 1)};
    }
    curve->heading = work->poses->headings[state->reverse ? state->move->to : state->move->from];
    curve->seconds = state->seconds - front->nodes.items[state->parent].seconds;
    return true;
}

static void trace_path(pose_search *work, const uint32_t *tips, dubins_path bridge) {
    const search_front *first = &work->fronts[0], *second = &work->fronts[1];
    size_t count = 1;
    for (uint32_t node = tips[0]; node != NO_PARENT; node = first->nodes.items[node].parent)
        count++;
    RESERVE(&work->path, count);
    work->path.count = count;
    work->path.items[0] = (path_pose){.at = first->root};
    for (uint32_t node = tips[0]; node != NO_PARENT; node = first->nodes.items[node].parent) {
        path_pose *post = &work->path.items[--count];
        post->at = pose_at(work, first, node);
        path_at(work, first, node, &post->curve);
    }
    PUSH(&work->path, (path_pose){pose_at(work, second, tips[1]), bridge});
    for (uint32_t node = tips[1]; node != NO_PARENT; node = second->nodes.items[node].parent) {
        path_pose post = {.at = pose_at(work, second, second->nodes.items[node].parent)};
        path_at(work, second, node, &post.curve);
        PUSH(&work->path, post);
    }
}

/* Two spins in one place become one, which may go the other way round. */
static bool spins_fit(pose_search *work) {
    const floor_model *floor = work->poses->floor;
    const path_pose *path = work->path.items, *last = &LAST(&work->path);
    point facing = direction_at(path->at.heading);
    for (const path_pose *post = path + 1; post <= last && machine_spins(&floor->robot); post++) {
        leg_shape legs[MOST_DUBINS_LEGS];
        size_t count = dubins_legs(&post->curve, post[-1].at.at, legs);
        work->visits++;
        if (count > 0 && !spin_fits(floor, legs[0].from, facing, legs[0].facing)) return false;
        if (count > 0) facing = legs[count - 1].last_facing;
    }
    return !machine_spins(&floor->robot) ||
           spin_fits(floor, last->at.at, facing, direction_at(last->at.heading));
}

/* The nearest ancestor from which a Dubins path has room to shift sideways by a few cells. */
static uint32_t ancestor_apart(const pose_search *work, const search_front *front, uint32_t node) {
    double shift = work->roomy_grain * work->poses->side;
    double room = 2 * shift + 2 * sqrt(work->poses->floor->robot.turning_radius * shift);
    point at = pose_at(work, front, node).at;
    while (node != NO_PARENT && distance(pose_at(work, front, node).at, at) < room)
        node = front->nodes.items[node].parent;
    return node;
}

/* Both fronts have come to much the same pose. */
static bool try_meeting(pose_search *work, const uint32_t *nodes) {
    for (size_t side = 0; side < 2; side++) {
        uint32_t tips[2] = {nodes[0], nodes[1]};
        tips[side] = ancestor_apart(work, &work->fronts[side], nodes[side]);
        dubins_path bridge;
        if (!find_ramp(work, pose_at(work, &work->fronts[0], tips[0]),
                       pose_at(work, &work->fronts[1], tips[1]), &bridge))
            continue;
        trace_path(work, tips, bridge);
        if (spins_fit(work)) return true;
    }
    return false;
}

/* In headings. A spin on the lattice may follow, and the two are then one. */
static int8_t spin_of_ramp(const pose_search *work, const search_front *front,
                           const struct node *next, const dubins_path *ramp) {
    if (ramp->segments[0].curvature != 0 || ramp->segments[1].length != 0 ||
        ramp->segments[2].length != 0)
        return 0;
    double turn =
        remainder(work->poses->headings[next->heading] - ramp->heading, 2 * PI) * front->direction;
    return (int8_t)copysign(ceil(fabs(turn) * HEADINGS / (2 * PI) - NEGLIGIBLE), turn);
}

/* Returns whether the fronts have met. Ramps are tested only now, as most are never visited. */
static bool visit_next(pose_search *work, size_t side) {
    const pose_lattice *poses = work->poses;
    search_front *front = &work->fronts[side], *other = &work->fronts[!side];
    uint32_t index = heap_pop(&front->frontier).value;
    struct node next = front->nodes.items[index];
    uint64_t key = key_of(work, next.cell, next.heading);
    dubins_path ramp;
    if (next.seconds > *table_value(&front->seconds, key)) return false;
    if (!next.move && !path_at(work, front, index, &ramp)) return false;
    if (!next.move) front->nodes.items[index].spun = spin_of_ramp(work, front, &next, &ramp);
    *table_value(&front->seconds, key) = -1 - (float)index;
    work->visits++;

    if (table_holds(&other->seconds, key) && *table_value(&other->seconds, key) < 0) {
        uint32_t nodes[2];
        nodes[side] = index;
        nodes[!side] = (uint32_t)(-1 - *table_value(&other->seconds, key));
        if (try_meeting(work, nodes)) return true;
    }
    for (size_t kind = 0; kind < poses->move_count; kind++) {
        try_move(work, front, index, kind, false);
        if (machine_reverses(&poses->floor->robot)) try_move(work, front, index, kind, true);
    }
    return false;
}

static void set_out(pose_search *work, search_front *front) {
    const machine *robot = &work->poses->floor->robot;
    front->nodes.count = front->frontier.count = 0;
    table_empty(&front->seconds);
    for (const lattice_pose *at = front->ramps.items; at < front->ramps.items + front->ramps.count;
         at++) {
        pose end = pose_of(work->poses, *at);
        double seconds = distance(front->root.at, end.at) / robot->max_speed +
                         turn_time(robot, front->root.heading, end.heading);
        queue_node(work, front,
                   (struct node){at->cell, NULL, NO_PARENT, (float)seconds, (int8_t)at->heading, 0,
                                 0, false});
    }
}

/* The front with fewer choices moves on, as that is the one in a tight place. */
static bool search_at_grain(pose_search *work, int32_t roomy, int32_t tight, size_t most_visits) {
    work->roomy_grain = roomy;
    work->tight_grain = tight;
    search_front *fronts = work->fronts;
    for (size_t side = 0; side < 2; side++) set_out(work, &fronts[side]);
    most_visits += work->visits;

    for (size_t turn = 1; work->visits < most_visits; turn++) {
        if (fronts[0].frontier.count == 0 || fronts[1].frontier.count == 0) break;
        if (turn % VISITS_PER_CHECK == 0) check_cancelled(work->path.memory);
        if (visit_next(work, fronts[1].frontier.count < fronts[0].frontier.count)) return true;
    }

    return false;
}

/* Else a search would visit every pose before it gave up. */
static bool ends_are_joined(pose_search *work, pose from, pose to) {
    work->visits += 2 * MOST_RAMPS;
    return pose_is_joined(work->poses, to, ARRIVING) && pose_is_joined(work->poses, from, LEAVING);
}

static void aim_at(const pose_lattice *poses, search_front *front, const search_front *goal) {
    table_empty(&front->block_distances);
    front->block_frontier.count = 0;
    for (size_t i = 0; i < goal->ramps.count; i++) {
        int64_t cell = goal->ramps.items[i].cell;
        double gap = distance(cell_place(poses, cell), goal->root.at);
        offer_block(front, block_of(poses, cell),
                    (float)(1 + gap / (poses->block_side * poses->side)));
    }
}

bool search_poses(pose_search *work, pose from, pose to, double most) {
    /* Nearly all useful paths are found in far fewer visits than USUAL_VISITS. */
    enum { USUAL_VISITS = 3000, MOST_VISITS = 1000000 };
    const pose_lattice *poses = work->poses;
    if (!ends_are_joined(work, from, to)) return false;
    work->most = most;

    work->is_in_sight =
        !poses->floor->inner &&
        distance(from.at, to.at) > FAR_IN_BLOCKS * poses->block_side * poses->side &&
        floor_clear(poses->floor, from.at, to.at);
    for (size_t side = 0; side < 2; side++) {
        search_front *front = &work->fronts[side];
        front->root = side ? to : from;
        list_ramps(poses, front->root, front->direction, &front->ramps);
    }
    for (size_t side = 0; side < 2; side++)
        aim_at(poses, &work->fronts[side], &work->fronts[!side]);

    int32_t block = poses->block_side, half = block > 2 ? (block + 1) / 2 : block;
    double blocks = distance(from.at, to.at) / (block * poses->side);
    if (isfinite(most))
        return search_at_grain(work, block, half, (size_t)(USUAL_VISITS + 4 * blocks * blocks));
    /* A coarse search may miss a narrow door. */
    return search_at_grain(work, block, half, MOST_VISITS) ||
           search_at_grain(work, block, 1, MOST_VISITS) || search_at_grain(work, 1, 1, MOST_VISITS);
}
