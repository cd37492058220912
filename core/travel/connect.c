#include "core/travel/connect.h"

#include "core/travel/ramps.h"

enum { SEEDS_TRIED = 8, SMALL_SHARE = 20, WORDS_PER_CHECK = 1 << 16 };

/* A set of poses that spreads along the moves, 64 cells at a time. */
typedef struct {
    const pose_lattice *poses;
    bool forwards, backwards;
    uint64_t *found[HEADINGS];
    uint64_t *fresh[HEADINGS]; /* found, and not yet moved on from */
    index_list waiting, next;  /* each is a word times HEADINGS, and a heading */
} flood;

static flood flood_create(arena *memory, const pose_lattice *poses, bool forwards) {
    bool both = machine_reverses(&poses->floor->robot);
    flood spread = {poses, forwards || both, !forwards || both, .waiting.memory = memory,
                    .next.memory = memory};
    for (int heading = 0; heading < HEADINGS; heading++) {
        spread.found[heading] = bitmap_create(memory, poses->size);
        spread.fresh[heading] = bitmap_create(memory, poses->size);
    }
    return spread;
}

static inline void add_word(flood *spread, int heading, int64_t index, uint64_t cells) {
    cells &= ~spread->found[heading][index];
    if (!cells) return;
    if (!spread->fresh[heading][index]) PUSH(&spread->next, (uint32_t)(index * HEADINGS + heading));
    spread->found[heading][index] |= cells;
    spread->fresh[heading][index] |= cells;
}

/* Bit 0 of `cells` is the cell `first`. */
static inline void add_cells(flood *spread, int heading, int64_t first, uint64_t cells) {
    if (!cells) return;
    add_word(spread, heading, first >> 6, cells << (first & 63));
    add_word(spread, heading, (first >> 6) + 1, cells >> 1 >> (63 - (first & 63)));
}

/* Moves straight ahead for as long as that stays in one word, which fills words in few visits. */
static uint64_t run_within_word(const flood *spread, const lattice_move *ahead, int64_t index,
                                uint64_t cells) {
    uint64_t clear = ahead->clear[index];
    if (ahead->offset != 1 && ahead->offset != -1) return cells;
    for (uint64_t before = 0; before != cells;) {
        before = cells;
        if (spread->forwards)
            cells |= ahead->offset > 0 ? (cells & clear) << 1 : (cells & clear) >> 1;
        if (spread->backwards) cells |= clear & (ahead->offset > 0 ? cells >> 1 : cells << 1);
    }
    return cells;
}

static void move_on(flood *spread, int heading, int64_t index) {
    const pose_lattice *poses = spread->poses;
    uint64_t cells =
        run_within_word(spread, poses->moves[heading], index, spread->fresh[heading][index]);
    spread->found[heading][index] |= cells;
    spread->fresh[heading][index] = 0;
    for (size_t i = 0; i < poses->move_count; i++) {
        const lattice_move *out = &poses->moves[heading][i], *in = poses->arrivals[heading][i];
        int64_t before = 64 * index - in->offset;
        if (spread->forwards)
            add_cells(spread, out->to, 64 * index + out->offset, cells & out->clear[index]);
        if (spread->backwards)
            add_cells(spread, in->from, before, cells & bits_from(in->clear, before));
    }
}

static void flood_out(arena *memory, flood *spread) {
    for (size_t visits = 0; spread->next.count > 0;) {
        index_list now = spread->next;
        spread->next = spread->waiting;
        spread->next.count = 0;
        spread->waiting = now;
        for (size_t i = 0; i < now.count; i++) {
            if (++visits % WORDS_PER_CHECK == 0) check_cancelled(memory);
            move_on(spread, (int)(now.items[i] % HEADINGS), now.items[i] / HEADINGS);
        }
    }
}

/* The poses that one pose leads to, and those that lead to it. */
typedef struct {
    const pose_lattice *poses;
    lattice_pose seed;
    flood ways[2];
    size_t size; /* of those that are in both */
} component;

static void flood_one_way(arena *memory, void *argument, size_t index) {
    component *part = argument;
    part->ways[index] = flood_create(memory, part->poses, index == 0);
    add_cells(&part->ways[index], part->seed.heading, part->seed.cell, 1);
    flood_out(memory, &part->ways[index]);
}

/* Takes the component's poses out of the seeds. */
static component component_of(arena *memory, const pose_lattice *poses, lattice_pose seed,
                              uint64_t **seeds) {
    component part = {.poses = poses, .seed = seed};
    run_tasks(memory, flood_one_way, &part, 2);
    for (int heading = 0; heading < HEADINGS; heading++) {
        uint64_t *both = part.ways[0].fresh[heading];
        bitmap_add(both, part.ways[0].found[heading], 0, poses->size);
        bitmap_keep(both, part.ways[1].found[heading], 0, poses->size);
        bitmap_remove(seeds[heading], both, poses->size);
        part.size += bitmap_count(both, poses->size);
    }
    return part;
}

/* The poses that can be driven to from any in sight of the anchor, and a docking leg from it. */
static void find_seeds_near(arena *memory, const pose_lattice *poses, point anchor,
                            uint64_t **seeds) {
    const floor_model *floor = poses->floor;
    flood spread = flood_create(memory, poses, true);
    int reach = (int)(2 * (machine_reach(&floor->robot) + floor->clearance) / poses->side) + 3;
    for (int row = -reach; row <= reach; row++) {
        for (int column = -reach; column <= reach; column++) {
            int64_t cell = cell_near(poses, stepped(anchor, (point){column, row}, poses->side));
            if (!floor_sees(floor, anchor, cell_place(poses, cell))) continue;
            for (int heading = 0; heading < HEADINGS; heading++)
                add_cells(&spread, heading, cell, bit_at(poses->moves[heading][0].clear, cell));
        }
    }
    flood_out(memory, &spread);
    for (int heading = 0; heading < HEADINGS; heading++)
        bitmap_keep(seeds[heading], spread.found[heading], 0, poses->size);
}

/* The middle one of the seeds with the most room: in every heading, in their own, or at all. */
static bool choose_seed(arena *memory, const pose_lattice *poses, uint64_t **seeds,
                        lattice_pose *seed) {
    uint64_t *cells = bitmap_create(memory, poses->size);
    for (int choice = 0; choice <= 2 * HEADINGS; choice++) {
        int heading = choice == 0 ? 0 : (choice - 1) % HEADINGS;
        bitmap_add(cells, seeds[heading], 0, poses->size);
        for (int other = 0; other < HEADINGS && choice <= HEADINGS; other++)
            if (choice == 0 || other == heading)
                bitmap_keep(cells, poses->roomy[other], 0, poses->size);
        size_t count = bitmap_count(cells, poses->size);
        if (count == 0) continue;
        *seed = (lattice_pose){bitmap_select(cells, count / 2), heading};
        return true;
    }
    return false;
}

static size_t count_poses(const pose_lattice *poses, uint64_t **set) {
    size_t count = 0;
    for (int heading = 0; heading < HEADINGS; heading++)
        count += bitmap_count(set[heading], poses->size);
    return count;
}

/* Keeps the seeds that have a move to another, or with ARRIVING, from one. */
static void keep_linked(const pose_lattice *poses, uint64_t **seeds, int heading,
                        passage direction) {
    for (int64_t index = 0; index < (int64_t)poses->size.words; index++) {
        if (!seeds[heading][index]) continue;
        uint64_t linked = 0;
        for (size_t i = 0; i < poses->move_count; i++) {
            const lattice_move *out = &poses->moves[heading][i], *in = poses->arrivals[heading][i];
            int64_t before = 64 * index - in->offset;
            linked |= direction == LEAVING
                          ? out->clear[index] & bits_from(seeds[out->to], 64 * index + out->offset)
                          : bits_from(in->clear, before) & bits_from(seeds[in->from], before);
        }
        seeds[heading][index] &= linked;
    }
}

/* In clutter, most poses are on the way into a dead end. Returns how many seeds are left. */
static size_t drop_dead_ends(arena *memory, const pose_lattice *poses, uint64_t **seeds) {
    enum { MOST_STEPS = 400 };
    size_t count = count_poses(poses, seeds);
    for (size_t step = 0, before = 0;
         step < MOST_STEPS && count != before && !machine_reverses(&poses->floor->robot); step++) {
        check_cancelled(memory);
        for (int heading = 0; heading < HEADINGS; heading++) {
            keep_linked(poses, seeds, heading, LEAVING);
            keep_linked(poses, seeds, heading, ARRIVING);
        }
        before = count;
        count = count_poses(poses, seeds);
    }
    return count;
}

/* Returns how many there are. */
static size_t find_seeds(arena *memory, const pose_lattice *poses, const point *anchor,
                         uint64_t **seeds) {
    const uint64_t *drivable = cells_in_region(memory, poses, &poses->floor->drivable);
    for (int heading = 0; heading < HEADINGS; heading++) {
        seeds[heading] = bitmap_create(memory, poses->size);
        bitmap_add(seeds[heading], drivable, 0, poses->size);
        bitmap_keep(seeds[heading], poses->moves[heading][0].clear, 0, poses->size);
    }
    if (anchor) find_seeds_near(memory, poses, *anchor, seeds);
    return count_poses(poses, seeds);
}

bool lattice_connect(arena *memory, pose_lattice *poses, const point *anchor) {
    arena *scratch = arena_open(memory), *best_memory = NULL;
    uint64_t *seeds[HEADINGS];
    size_t left = find_seeds(scratch, poses, anchor, seeds);
    /* A pose is connected to itself, and to those that it can spin to. A component needs more. */
    component best = {.size = HEADINGS};
    lattice_pose seed;
    for (int tried = 0;
         tried < SEEDS_TRIED && left > 2 * best.size && choose_seed(scratch, poses, seeds, &seed);
         tried++) {
        arena *trial_memory = arena_open(scratch);
        component part = component_of(trial_memory, poses, seed, seeds);
        if (tried == 0 && part.size < left / SMALL_SHARE)
            left = part.size + drop_dead_ends(scratch, poses, seeds);
        bool larger = part.size > best.size;
        if (!larger || best_memory) arena_close(larger ? best_memory : trial_memory);
        if (!larger) continue;
        best = part;
        best_memory = trial_memory;
    }
    if (best_memory) poses->hub = pose_of(poses, best.seed);
    for (int heading = 0; best_memory && heading < HEADINGS; heading++) {
        bitmap_add(poses->reached[heading], best.ways[0].found[heading], 0, poses->size);
        bitmap_add(poses->returns[heading], best.ways[1].found[heading], 0, poses->size);
    }
    lattice_open_blocks(scratch, poses);
    arena_close(scratch);
    return best_memory != NULL;
}

/* Adds the cells under a stencil at any of `cells`. `rows` is overwritten. */
static void add_under_stencil(const pose_lattice *poses, const stencil *runs, const uint64_t *cells,
                              uint64_t *rows, uint64_t *under) {
    int32_t longest = 0;
    for (size_t i = 0; i < runs->count; i++)
        longest = runs->items[i].length > longest ? runs->items[i].length : longest;
    bitmap_keep(rows, cells, 0, poses->size);
    for (int32_t length = 1; length <= longest; length++) {
        bitmap_add(rows, cells, 1 - length, poses->size);
        for (const stencil_run *run = runs->items; run < runs->items + runs->count; run++)
            if (run->length == length)
                bitmap_add(under, rows, -(int64_t)run->row * poses->size.columns - run->column,
                           poses->size);
    }
}

uint64_t *cells_under_tool(arena *memory, const pose_lattice *poses, double margin) {
    uint64_t *under = bitmap_create(memory, poses->size);
    machine_body tool = poses->floor->tool_outline;
    /* Poses between those of the lattice get nearer to the walls, by about this much. */
    tool.clearance += poses->side + margin;
    for (int heading = 0; heading < HEADINGS; heading++) {
        arena *scratch = arena_open(memory);
        uint64_t *connected = bitmap_create(scratch, poses->size);
        bitmap_add(connected, poses->reached[heading], 0, poses->size);
        bitmap_keep(connected, poses->returns[heading], 0, poses->size);
        point facing = direction_at(poses->headings[heading] - poses->headings[0]), origin = {0, 0};
        leg_shape still = line_shape(origin, origin, facing, false);
        stencil runs = stencil_of(scratch, &tool, &still, 1, poses->side, poses->extent);
        add_under_stencil(poses, &runs, connected, bitmap_create(scratch, poses->size), under);
        arena_close(scratch);
    }
    return under;
}

/* Whether the tool can reach all of a tile. Mostly it can, and the corners tell. */
static bool tile_is_sweepable(const pose_lattice *poses, const uint64_t *sweepable, point centre,
                              double side) {
    point tip = {side / 2, side / 2};
    for (int i = 0; i < 4; i++, tip = left_of(tip))
        if (!bit_at(sweepable, cell_near(poses, plus(centre, tip)))) return false;
    return true;
}

tally count_unsweepable(const pose_lattice *poses, const uint64_t *sweepable, coverage *swept,
                        bool leaves_out) {
    tally lost = {0, 0};
    for (tile *square = swept->tiles.items; square < swept->tiles.items + swept->tiles.count;
         square++) {
        point centre = tile_centre(swept, square);
        if (!square->wanted || tile_is_sweepable(poses, sweepable, centre, swept->side)) continue;
        uint64_t beyond = 0;
        for (uint64_t samples = square->wanted; samples; samples &= samples - 1) {
            int sample = __builtin_ctzll(samples);
            if (!bit_at(sweepable,
                        cell_near(poses, stepped(centre, swept->table->at[sample], swept->side))))
                beyond |= (uint64_t)1 << sample;
        }
        tally_add(&lost, square, beyond);
        if (leaves_out) square->wanted &= ~beyond;
    }
    return lost;
}
