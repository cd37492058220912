/* The lattice of poses of a robot that cannot turn freely: square cells, sixteen headings, and a
 * few exact moves from each pose. Where each move is clear is known for all cells at once. */
#ifndef OARP_CORE_POSES_H
#define OARP_CORE_POSES_H

#include "core/floor/model.h"
#include "core/machine/dubins.h"
#include "core/machine/route.h"
#include "core/travel/bitmap.h"
#include "core/travel/stencil.h"

enum { HEADINGS = 16, MOST_MOVES = 7 };

/* The inner floor of stripes can be crossed only along the lattice's rows. */
enum { BLOCK_SHUT, BLOCK_ALONG_ROWS, BLOCK_OPEN };

typedef struct {
    int64_t cell;
    int heading;
} lattice_pose;

typedef struct {
    int from, to;          /* headings */
    int64_t offset;        /* of the cell where it ends */
    dubins_path curve;     /* in the floor's axes; none for a spin */
    const uint64_t *clear; /* the cells that it can start from */
} lattice_move;

typedef struct pose_lattice {
    const floor_model *floor;
    axes frame; /* its origin is the centre of cell 0 */
    box bounds; /* of the drivable floor, in the floor's axes */
    double side;
    int32_t extent; /* in cells: no move takes the body or the tool further */
    bitmap_size size;
    double headings[HEADINGS]; /* in the floor's axes */
    point facings[HEADINGS];
    size_t move_count;
    lattice_move moves[HEADINGS][MOST_MOVES]; /* the first is straight ahead */
    const lattice_move
        *arrivals[HEADINGS][MOST_MOVES]; /* the same, by the heading that they end in */
    uint64_t *roomy[HEADINGS];           /* where every move is clear */

    /* A robot works among poses that it can get to and back from: see connect.h. */
    uint64_t *reached[HEADINGS], *returns[HEADINGS];
    const uint64_t *sweepable; /* the cells that the tool can be over in such a pose */
    /* With those that a long body may get to by easing towards a wall, which no move here does. */
    const uint64_t *perhaps_sweepable;
    pose hub; /* a roomy one, in the part that was last connected */

    /* If the machine can reverse: the same lattice as it is connected without that, or NULL. */
    const struct pose_lattice *forwards;

    /* Square blocks of cells, and how a robot that works among its poses can pass each. */
    int32_t block_side, block_columns;
    size_t block_count;
    uint8_t *block_passes;
} pose_lattice;

/* The side of the finest cells that are worth having, and of those that will mostly do. */
interval lattice_sides(const floor_model *floor);

/* Its rows run at `angle`. No pose is connected yet. */
pose_lattice *lattice_build(arena *memory, const floor_model *floor, double angle, double side);

/* Opens the blocks that hold a pose which is reached, or from which the robot returns. */
void lattice_open_blocks(arena *memory, pose_lattice *poses);

/* The cells whose centre is in the region. */
uint64_t *cells_in_region(arena *memory, const pose_lattice *poses, const region *set);

static inline point cell_place(const pose_lattice *poses, int64_t cell) {
    int64_t row = cell / poses->size.columns;
    return out_of_axes(
        poses->frame,
        scaled((point){(double)(cell - row * poses->size.columns), (double)row}, poses->side));
}

/* A place beyond the lattice gets a cell of its empty border. */
static inline int64_t cell_near(const pose_lattice *poses, point at) {
    point local = scaled(into_axes(poses->frame, at), 1 / poses->side);
    return (int64_t)index_within(local.y + 0.5, poses->size.rows - 1) * poses->size.columns +
           index_within(local.x + 0.5, poses->size.columns - 1);
}

static inline pose pose_of(const pose_lattice *poses, lattice_pose at) {
    return (pose){cell_place(poses, at.cell), poses->headings[at.heading]};
}

static inline int heading_beside(int heading, int steps) {
    return (heading + steps + HEADINGS) % HEADINGS;
}

int heading_near(const pose_lattice *poses, double heading);

#endif
