/* The poses that a robot can work among. A machine that cannot turn everywhere must be able to
 * leave where it enters, so it keeps to one strongly connected set of the lattice. */
#ifndef OARP_CORE_CONNECT_H
#define OARP_CORE_CONNECT_H

#include "core/coverage/coverage.h"
#include "core/travel/poses.h"

/* Finds the largest such set that can be driven to from near `anchor`, or with NULL, on the floor.
 * Adds the poses that it leads to, and those that lead to it. Returns false if there is none. */
bool lattice_connect(arena *memory, pose_lattice *poses, const point *anchor);

static inline bool is_connected(const pose_lattice *poses, lattice_pose at) {
    return bit_at(poses->reached[at.heading], at.cell) &&
           bit_at(poses->returns[at.heading], at.cell);
}

/* The cells that the tool can be over in a connected pose, or within `margin` of. */
uint64_t *cells_under_tool(arena *memory, const pose_lattice *poses, double margin);

/* Counts the wanted samples outside the `sweepable` cells. With `leaves_out`, they are wanted no
 * more. */
tally count_unsweepable(const pose_lattice *poses, const uint64_t *sweepable, coverage *swept,
                        bool leaves_out);

#endif
