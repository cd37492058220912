#include "core/travel/poses.h"

#include <string.h>

#include "core/floor/offset.h"
#include "core/floor/outline.h"
#include "core/floor/scan.h"

enum {
    CELLS_PER_HALF_WIDTH = 8,
    CELLS_PER_FLOOR_WIDTH = 32, /* a floor's width is its area over its outline */
    MOST_CELLS = 1 << 23,       /* at about 25 bytes each */

    USUAL_CELLS =
        1 << 20, /* beyond which an open floor gets cells of up to half the turning room */
    MOST_EROSIONS = 10,
};
/* One step at each heading of the first quarter turn. */
static const point STEPS[HEADINGS / 4] = {{1, 0}, {2, 1}, {1, 1}, {1, 2}};
/* By how many headings each move turns. A robot that spins does so in the first two turns, and
 * has the rest only if it rolls too. */
enum { SPINNING_MOVES = 3 };
static const int TURNS[2][MOST_MOVES] = {{0, 1, -1, 2, -2, 4, -4}, {0, 1, -1, 1, -1, 4, -4}};

static point step_at(int heading) {
    point step = STEPS[heading % (HEADINGS / 4)];
    for (int quarter = 0; quarter < heading / (HEADINGS / 4); quarter++) step = left_of(step);
    return step;
}

static double turning_room(const machine *robot) { return usual_radius(robot); }

interval lattice_sides(const floor_model *floor) {
    const machine *robot = &floor->robot;
    double turning = greater(turning_room(robot), machine_reach(robot));
    double size = greater(greater(machine_half_width(robot), turning / 4),
                          (floor->tool_outline.reach + floor->tool_outline.clearance) / 8);
    double finest = size / CELLS_PER_HALF_WIDTH, pixel = floor->free.lattice.pixel;
    double width = region_area(&floor->free) / (shape_perimeter(floor->drivable_rim) + NEGLIGIBLE);
    point span = minus(region_bounds(&floor->drivable).high, region_bounds(&floor->drivable).low);
    finest = greater(finest, sqrt(span.x * span.y / MOST_CELLS));
    /* Cells that are a raster's own pixels lose nothing at a door. */
    if (floor->is_raster && pixel > finest / 2 && pixel < 1.5 * finest) finest = pixel;
    double sparse = clamp(sqrt(span.x * span.y / USUAL_CELLS), turning / 4, turning / 2);
    double usual = lesser(width / CELLS_PER_FLOOR_WIDTH, sparse);
    usual = usual < 2 * finest ? finest : usual;
    return (interval){finest, usual};
}

int heading_near(const pose_lattice *poses, double heading) {
    double turned = remainder(heading - poses->headings[0], 2 * PI);
    int guess = heading_beside((int)lround(turned * HEADINGS / (2 * PI)), 0), best = guess;
    for (int other = guess - 1; other <= guess + 1; other += 2)
        if (angle_between(heading, poses->headings[heading_beside(other, 0)]) <
            angle_between(heading, poses->headings[best]))
            best = heading_beside(other, 0);
    return best;
}

static void lay_cells(pose_lattice *poses, double angle) {
    const floor_model *floor = poses->floor;
    const machine *robot = &floor->robot;
    const machine_body *tool = &floor->tool_outline;
    double reach = greater(spin_radius(robot), tool->reach + tool->clearance);
    /* A quarter turn ends at most three steps beyond its arc. */
    poses->extent = (int32_t)((reach + greater(1.5 * turning_room(robot), easing_margin(robot))) /
                              poses->side) +
                    8;
    poses->frame.axis = direction_at(angle);
    box bounds = box_grown(shape_bounds(floor->drivable_rim, poses->frame),
                           (poses->extent + 1) * poses->side);
    point first = {ceil(bounds.low.x / poses->side) + 0.5, ceil(bounds.low.y / poses->side) + 0.5};
    point span = minus(scaled(bounds.high, 1 / poses->side), first);
    poses->frame.origin = out_of_axes(poses->frame, scaled(first, poses->side));
    bitmap_size *size = &poses->size;
    size->columns = (int32_t)span.x + 2;
    size->rows = (int32_t)span.y + 2;
    size->words = (size_t)size->columns * (size_t)size->rows / 64 + 1;
    size->margin =
        ((size_t)poses->extent + 2) * (size_t)size->columns / 64 + (1 << MOST_EROSIONS) / 64;
    for (int heading = 0; heading < HEADINGS; heading++) {
        poses->headings[heading] = heading_of(rotated(step_at(heading), poses->frame.axis));
        poses->facings[heading] = direction_at(poses->headings[heading]);
    }
}

uint64_t *cells_in_region(arena *memory, const pose_lattice *poses, const region *set) {
    uint64_t *cells = bitmap_create(memory, poses->size);
    arena *scratch = arena_open(memory);
    segment_list edges = {.memory = scratch};
    axes outer = {out_of_axes(poses->frame, (point){-poses->side / 2, -poses->side / 2}),
                  poses->frame.axis};
    add_shape_edges(&edges, region_outline(scratch, set, SAME_AXES), outer);
    region inside = region_inside(
        scratch, (lattice){poses->side, poses->size.columns, poses->size.rows}, &edges);
    for (int32_t row = 0; row < poses->size.rows; row++)
        for (uint32_t i = inside.starts[row]; i < inside.starts[row + 1]; i++)
            for (int32_t column = inside.runs.items[i].from; column < inside.runs.items[i].to;
                 column++)
                set_bit(cells, (int64_t)row * poses->size.columns + column);
    arena_close(scratch);
    return cells;
}

/* A wall along the edge of a cell does not cross it. */
static void mark_crossed(const pose_lattice *poses, segment wall, uint64_t *crossed) {
    static const double HALF = 0.5 - 1e-6;
    wall = (segment){scaled(into_axes(poses->frame, wall.from), 1 / poses->side),
                     scaled(into_axes(poses->frame, wall.to), 1 / poses->side)};
    int32_t top = index_within(greater(wall.from.y, wall.to.y) + 0.5, poses->size.rows - 1);
    for (int32_t row = index_within(lesser(wall.from.y, wall.to.y) + 0.5, top); row <= top; row++) {
        interval span = segment_within_band(wall, row - HALF, row + HALF);
        if (span.from > span.to) continue;
        int32_t last = (int32_t)floor(clamp(span.to + HALF, -1, poses->size.columns - 1));
        for (int32_t column = (int32_t)ceil(clamp(span.from - HALF, 0, last + 1)); column <= last;
             column++)
            set_bit(crossed, (int64_t)row * poses->size.columns + column);
    }
}

typedef struct {
    pose_lattice *poses;
    uint64_t *eroded[MOST_EROSIONS]; /* the cells that begin a row of 1, 2, 4 ... free ones */
    uint64_t *headland;              /* NULL if there is no inner floor */
} building;

static void find_free_cells(arena *memory, building *work) {
    const pose_lattice *poses = work->poses;
    const floor_model *floor = poses->floor;
    uint64_t *crossed = bitmap_create(memory, poses->size);
    for (size_t i = 0; i < floor->wall_edges.count; i++)
        mark_crossed(poses, floor->wall_edges.items[i], crossed);
    work->eroded[0] = cells_in_region(memory, poses, &floor->free);
    bitmap_remove(work->eroded[0], crossed, poses->size);
    for (int i = 1; i < MOST_EROSIONS; i++) {
        work->eroded[i] = bitmap_create(memory, poses->size);
        bitmap_add(work->eroded[i], work->eroded[i - 1], 0, poses->size);
        bitmap_keep(work->eroded[i], work->eroded[i - 1], 1 << (i - 1), poses->size);
    }
}

static void find_headland_cells(arena *memory, building *work) {
    const pose_lattice *poses = work->poses;
    const region *inner = &poses->floor->inner->pixels;
    region near = region_outset(memory, inner, poses->side / inner->lattice.pixel);
    work->headland = bitmap_create(memory, poses->size);
    bitmap_add(work->headland, work->eroded[0], 0, poses->size);
    bitmap_remove(work->headland, cells_in_region(memory, poses, &near), poses->size);
}

/* Whole steps, the tightest arc that joins the two headings, and whole steps again. */
static void shape_move(const pose_lattice *poses, bool is_spin, lattice_move *move) {
    const machine *robot = &poses->floor->robot;
    point first = step_at(move->from), last = step_at(move->to), end = {0, 0};
    double turn = heading_of((point){dot(first, last), cross(first, last)});
    double lengths[2] = {distance(first, end) * poses->side, distance(last, end) * poses->side};
    dubins_path *path = &move->curve;
    *path = (dubins_path){.heading = poses->headings[move->from],
                          .seconds = fabs(turn) / robot->turn_rate};
    if (move->from == move->to) {
        end = first;
        path->segments[0].length = lengths[0];
    } else if (!is_spin) {
        double radius = usual_radius(robot), tangent = radius * tan(fabs(turn) / 2);
        double steps[2] = {ceil(tangent / lengths[0] - NEGLIGIBLE),
                           ceil(tangent / lengths[1] - NEGLIGIBLE)};
        end = stepped(scaled(first, steps[0]), last, steps[1]);
        path->segments[0].length = greater(steps[0] * lengths[0] - tangent, 0);
        path->segments[1] = (dubins_segment){copysign(1 / radius, turn), radius * fabs(turn)};
        path->segments[2].length = greater(steps[1] * lengths[1] - tangent, 0);
        path->seconds = path->segments[1].length / top_speed(robot, 1 / radius, false);
    }
    path->seconds += (path->segments[0].length + path->segments[2].length) / robot->max_speed;
    move->offset = (int64_t)end.y * poses->size.columns + (int64_t)end.x;
}

static stencil stencil_of_move(arena *memory, const pose_lattice *poses, const machine_body *body,
                               const lattice_move *move) {
    const point origin = {0, 0};
    dubins_path path = move->curve;
    path.heading = heading_of(step_at(move->from));
    leg_shape legs[MOST_DUBINS_LEGS];
    size_t count = dubins_legs(&path, origin, legs);
    if (count == 0)
        legs[count++] =
            spin_shape(origin, direction_at(path.heading), direction_to(origin, step_at(move->to)));
    return stencil_of(memory, body, legs, count, poses->side, poses->extent);
}

static void keep_clear_of(const building *work, const stencil *runs, uint64_t *clear) {
    bitmap_size size = work->poses->size;
    for (const stencil_run *run = runs->items; run < runs->items + runs->count; run++) {
        int power = 31 - __builtin_clz((unsigned)run->length);
        int64_t offset = (int64_t)run->row * size.columns + run->column;
        bitmap_keep(clear, work->eroded[power], offset, size);
        if (run->length > 1 << power)
            bitmap_keep(clear, work->eroded[power], offset + run->length - (1 << power), size);
    }
}

/* The lattice's rows run along the stripes. Moves in other directions keep to the headland. */
static void keep_to_headland(arena *memory, const building *work, const lattice_move *move,
                             uint64_t *clear) {
    if (!work->headland || (move->from == move->to && move->from % (HEADINGS / 2) == 0)) return;
    bitmap_size size = work->poses->size;
    machine_body centre = round_body(0);
    stencil runs = stencil_of_move(memory, work->poses, &centre, move);
    for (const stencil_run *run = runs.items; run < runs.items + runs.count; run++)
        for (int32_t i = 0; i < run->length; i++)
            bitmap_keep(clear, work->headland, (int64_t)run->row * size.columns + run->column + i,
                        size);
}

static void build_heading(arena *memory, void *argument, size_t index) {
    const building *work = argument;
    pose_lattice *poses = work->poses;
    int heading = (int)index;
    bool spins = machine_spins(&poses->floor->robot);
    poses->reached[heading] = bitmap_create(memory, poses->size);
    poses->returns[heading] = bitmap_create(memory, poses->size);
    uint64_t *roomy = poses->roomy[heading] = bitmap_create(memory, poses->size);
    bitmap_add(roomy, work->eroded[0], 0, poses->size);
    for (size_t i = 0; i < poses->move_count; i++) {
        check_cancelled(memory);
        lattice_move *move = &poses->moves[heading][i];
        *move = (lattice_move){.from = heading, .to = heading_beside(heading, TURNS[spins][i])};
        poses->arrivals[move->to][i] = move;
        shape_move(poses, spins && i < SPINNING_MOVES, move);
        arena *scratch = arena_open(memory);
        uint64_t *clear = bitmap_create(memory, poses->size);
        memcpy(clear, work->eroded[0], poses->size.words * sizeof *clear);
        for (size_t k = 0; k < poses->floor->solids.count; k++) {
            stencil runs = stencil_of_move(scratch, poses, &poses->floor->solids.items[k], move);
            keep_clear_of(work, &runs, clear);
        }
        keep_to_headland(scratch, work, move, clear);
        move->clear = clear;
        arena_close(scratch);
        bitmap_keep(roomy, move->clear, 0, poses->size);
    }
}

static void lay_blocks(arena *memory, pose_lattice *poses) {
    const machine *robot = &poses->floor->robot;
    int32_t side = (int32_t)greater(
        greater(turning_room(robot), machine_half_width(robot)) / 2 / poses->side + 0.5, 2);
    poses->block_side = side;
    poses->block_columns = poses->size.columns / side + 1;
    poses->block_count = (size_t)poses->block_columns * (size_t)(poses->size.rows / side + 1);
    poses->block_passes = NEW(memory, uint8_t, poses->block_count);
}

static void open_blocks(pose_lattice *poses, const uint64_t *cells, uint8_t passes) {
    int32_t side = poses->block_side, columns = poses->size.columns;
    for (int32_t row = 0; row < poses->size.rows; row++) {
        uint8_t *block = &poses->block_passes[(size_t)(row / side) * (size_t)poses->block_columns];
        for (int32_t column = 0; column < columns; column += side, block++) {
            uint64_t within =
                ~(uint64_t)0 >> (64 - (int)lesser(lesser(side, columns - column), 64));
            if (*block < passes && bits_from(cells, (int64_t)row * columns + column) & within)
                *block = passes;
        }
    }
}

void lattice_open_blocks(arena *memory, pose_lattice *poses) {
    uint64_t *cells[2] = {bitmap_create(memory, poses->size), bitmap_create(memory, poses->size)};
    for (int heading = 0; heading < HEADINGS; heading++) {
        const lattice_move *ahead = poses->moves[heading];
        bool is_along = poses->floor->inner && heading % (HEADINGS / 2) == 0;
        for (size_t i = 0; i < poses->size.words; i++)
            cells[is_along][i] |= (poses->reached[heading][i] | poses->returns[heading][i]) &
                                  (poses->floor->inner ? ahead->clear[i] : ~(uint64_t)0);
    }
    open_blocks(poses, cells[0], BLOCK_OPEN);
    if (poses->floor->inner) open_blocks(poses, cells[1], BLOCK_ALONG_ROWS);
}

pose_lattice *lattice_build(arena *memory, const floor_model *floor, double angle, double side) {
    pose_lattice *poses = NEW(memory, pose_lattice, 1);
    poses->floor = floor;
    poses->side = side;
    poses->bounds = region_bounds(&floor->drivable);
    poses->move_count = floor->robot.rolls ? MOST_MOVES : SPINNING_MOVES;
    lay_cells(poses, angle);
    arena *scratch = arena_open(memory);
    building work = {.poses = poses};
    find_free_cells(scratch, &work);
    if (floor->inner) find_headland_cells(scratch, &work);
    run_tasks(memory, build_heading, &work, HEADINGS);
    lay_blocks(memory, poses);
    arena_close(scratch);
    return poses;
}
