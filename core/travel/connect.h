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

/* The cells that the tool can be over in a connected pose, and those next to them. */
uint64_t *cells_under_tool(arena *memory, const pose_lattice *poses);

/* Takes the samples outside the sweepable cells out of what is wanted, and counts them. */
tally leave_out_unsweepable(const pose_lattice *poses, coverage *swept);

#endif
